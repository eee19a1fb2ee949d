import { http, t, table } from "setpoint";
import { yaml } from "setpoint/formats";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { follow } from "../support/config.js";
import { answer, serve, startOrigin } from "../support/origin.js";
import { open, until } from "../support/remote.js";

const App = table({ pool: t.integer({ default: 1 }) });
const watched = ({ url }, options) =>
  open(App, http(url, { format: yaml, poll: 5, ...options }), { watch: true });

/** Waits for some more requests. */
function polls(origin, count) {
  const goal = origin.requests.length + count;
  return until(() => expect(origin.requests.length).toBeGreaterThanOrEqual(goal));
}

/** Answers 304 to whoever has the ETag "1", and as `handle` does to the others. */
const tagged = (handle) => (request, response) =>
  (request.headers["if-none-match"] === '"1"' ? answer(304) : handle)(request, response);
const whole = (body) => tagged(answer(200, { etag: '"1"' }, body));

test("reload() asks without conditions", async () => {
  const origin = await startOrigin(whole("pool: 2"));
  const { config } = await watched(origin, { poll: "1h" });
  origin.handle = whole("pool: 3");
  await config.reload();
  expect(config.value.pool).toBe(3);
});

test.each([{}, { headers: { token: "a" } }])(
  "a redirect that moves to another document with the same ETag is followed (%j)",
  async (options) => {
    let location = "/2";
    const origin = await startOrigin((request, response) => {
      const [, pool] = /^\/(\d)$/.exec(request.url) ?? [];
      (pool ? whole(`pool: ${pool}`) : answer(302, { location }))(request, response);
    });
    const { config } = await watched(origin, options);
    await polls(origin, 4);
    expect(origin.requests[3].response.statusCode).toBe(304);
    location = "/3";
    await until(() => expect(config.value.pool).toBe(3));
  },
);

test("a change outside the section is no news, and one in how a number is typed is", async () => {
  let version = "2.5";
  const origin = await startOrigin((_, response) =>
    response.end(`{"id": ${origin.requests.length}, "data": {"version": ${version}}}`),
  );
  const source = http(origin.url, { section: "data", poll: 5 });
  const { config } = await open(table({ version: t.string() }), source, { watch: true });
  const status = follow(config.status);
  await polls(origin, 3);
  expect(status).not.toHaveBeenCalled();
  version = "2.50";
  await until(() => expect(config.value.version).toBe("2.50"));
});

describe("a reply that is cut off", () => {
  const raw = (text) => tagged((request) => request.socket.end(text));
  const head = 'HTTP/1.1 200 OK\r\nETag: "1"\r\nConnection: close\r\n';
  const chunk = `${head}Transfer-Encoding: chunked\r\n\r\n9\r\n`;
  const framings = [
    ["in chunks", raw(`${chunk}pool: 25`), raw(`${chunk}pool: 250\r\n0\r\n\r\n`)],
    ["with no length", raw(`${head}\r\npool: 25`), raw(`${head}\r\npool: 250`)],
  ];
  const inTurn =
    (...handlers) =>
    (request, response) =>
      (handlers.length > 1 ? handlers.shift() : handlers[0])(request, response);

  describe.each(framings)("%s", (_, cut, full) => {
    test("is not applied if the reply before or after it is whole", async () => {
      for (const handle of [inTurn(cut, full), inTurn(full, cut)]) {
        const { config } = await watched(await startOrigin(handle), { poll: "1h" });
        expect(config.value.pool).toBe(250);
      }
    });

    test("is not applied over the whole document of its ETag", async () => {
      const origin = await startOrigin(full);
      const { config } = await watched(origin);
      const pool = follow(config.entries.pool);
      origin.handle = cut;
      await polls(origin, 5);
      await config.reload();
      expect(pool).not.toHaveBeenCalled();
    });

    test("is mended by a poll if it could not be told", async () => {
      const origin = await startOrigin(cut);
      const { config } = await watched(origin);
      await polls(origin, 3);
      origin.handle = full;
      await until(() => expect(config.value.pool).toBe(250));
    });
  });

  test("by HTTP/1.0 is mended by the next poll, and the polls after it are conditional", async () => {
    const old = (body) => raw(`HTTP/1.0 200 OK\r\nETag: "1"\r\n\r\n${body}`);
    const origin = await startOrigin(inTurn(old("pool: 25"), old("pool: 250")));
    const { config } = await watched(origin);
    await polls(origin, 4);
    expect(config.value.pool).toBe(250);
    expect(origin.requests.at(-1).headers["if-none-match"]).toBe('"1"');
  });

  test("is not feared of a document that differs at each request", async () => {
    let pool = 1;
    const origin = await startOrigin((request) => request.socket.end(`${head}\r\npool: ${++pool}`));
    expect((await watched(origin, { poll: "1h" })).config.value.pool).toBe(3);
  });
});

describe("Last-Modified", () => {
  const MONDAY = "Mon, 01 Jan 2001 00:00:00 GMT";
  const TUESDAY = "Tue, 02 Jan 2001 00:00:00 GMT";
  const dated =
    (date, body, { unchanged = {}, ...more } = {}) =>
    (request, response) =>
      (Date.parse(request.headers["if-modified-since"]) >= Date.parse(date)
        ? answer(304, unchanged)
        : answer(200, { "last-modified": date, ...more }, body))(request, response);

  test("makes polls conditional where there is no ETag", async () => {
    const origin = await startOrigin(dated(MONDAY, "pool: 2"));
    const { config, errors } = await watched(origin);
    await polls(origin, 3);
    expect(origin.requests[1].headers["if-modified-since"]).toBe(MONDAY);
    expect(origin.requests[1].response.statusCode).toBe(304);
    origin.handle = dated(TUESDAY, "pool: 3");
    await until(() => expect(config.value.pool).toBe(3));
    expect(errors).toEqual([]);
  });

  test("is not used in the second of the change, which may have another", async () => {
    const origin = await startOrigin(dated(MONDAY, "pool: 2", { date: MONDAY }));
    await watched(origin);
    await polls(origin, 2);
    expect(origin.requests[1].headers).not.toHaveProperty("if-modified-since");
  });

  test.each([{}, { "last-modified": MONDAY }])(
    "does not hide an older file that is put back (304 with %j)",
    async (unchanged) => {
      const origin = await startOrigin(dated(TUESDAY, "pool: 3"));
      const { config } = await watched(origin);
      origin.handle = dated(MONDAY, "pool: 2", { unchanged });
      await until(() => expect(config.value.pool).toBe(2));
    },
  );
});

describe.each(["Asia/Tokyo", "America/Denver"])("in %s", (zone) => {
  test.each([
    ["Mon, 01 Jan 2001 00:00:00 GMT", "Mon Jan  1 00:00:01 2001"],
    ["Mon Jan  1 00:00:00 2001", "Monday, 01-Jan-01 00:00:01 GMT"],
  ])("the dates %s and %s of Retry-After are a second apart", async (date, later) => {
    vi.stubEnv("TZ", zone);
    onTestFinished(() => void vi.unstubAllEnvs());
    const origin = await startOrigin(answer(429, { date, "retry-after": later }));
    await watched(origin, { optional: true });
    origin.handle = serve({});
    await polls(origin, 1);
    expect(origin.requests[1].at - origin.requests[0].at).toBeGreaterThan(990);
  });
});
