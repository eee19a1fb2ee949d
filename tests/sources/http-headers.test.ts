import { readFile } from "node:fs/promises";
import { inspect } from "node:util";
import { http, t, table } from "setpoint";
import { describe, expect, test, vi } from "vitest";
import { tempFolder } from "../support/files.js";
import { answer, serve, startOrigin } from "../support/origin.js";
import { open, rejection, until } from "../support/remote.js";

const App = table({ pool: t.integer({ default: 1 }) });
const headers = { "x-vault-token": "hunter2", authorization: "Bearer hunter3", accept: "hunter4" };
const redirect = (location, status = 302) => answer(status, { location });
const sent = ({ requests }) => JSON.stringify(requests.map((request) => request.headers));

describe("a headers function", () => {
  test.each([
    ["plain", (token) => ({ token })],
    ["async", async (token) => ({ token })],
  ])("is called for each request (%s)", async (_, make) => {
    const origin = await startOrigin(serve({}));
    let count = 0;
    const url = origin.url.replace("//", "//me:pw@");
    await open(App, http(url, { headers: () => make(`${++count}`), poll: 5 }), { watch: true });
    await until(() => expect(origin.requests.length).toBeGreaterThan(2));
    expect(origin.requests.slice(0, 3).map((request) => request.headers)).toMatchObject(
      ["1", "2", "3"].map((token) => ({ token, authorization: `Basic ${btoa("me:pw")}` })),
    );
  });

  test.each([
    [() => readFile(tempFolder().path("hunter2")), "the headers function failed (ENOENT)"],
    [() => JSON.parse("hunter2"), "the headers function failed."],
    [() => "hunter2", "must return an object"],
    [() => {}, "must return an object"],
    [() => ({ token: "hunter2\nx" }), "is not valid"],
    [() => new Promise(() => {}), "within 200 ms"],
  ])("that goes wrong sends nothing, and shows no token (%#)", async (headers, reason) => {
    const origin = await startOrigin(serve({}));
    const error = await rejection(open(App, http(origin.url, { headers, timeout: 200 })));
    expect(error.message).toContain(reason);
    expect(inspect(error, { depth: null })).not.toContain("hunter2");
    expect(origin.requests).toEqual([]);
  });

  test("is given the request's signal", async () => {
    const { url } = await startOrigin(serve({}));
    const headers = vi.fn(() => new Promise(() => {}));
    await rejection(open(App, http(url, { headers, timeout: 5 })));
    expect(headers.mock.calls[0][0].signal.aborted).toBe(true);
  });

  test("is asked for in place of a promise", () => {
    expect(() => http("http://a.invalid", { headers: Promise.resolve({}) })).toThrow(/a promise/);
  });
});

describe("a redirect", () => {
  test.each([301, 302, 303, 307, 308])("of status %i takes no header away", async (status) => {
    const other = await startOrigin(serve({ pool: 2 }));
    const origin = await startOrigin(redirect(other.url, status));
    for (const option of [headers, async () => headers]) {
      const { config } = await open(App, http(origin.url, { headers: option }));
      expect(config.value.pool).toBe(2);
    }
    expect(sent(other)).not.toContain("hunter");
  });

  test("within the origin keeps the headers, until one leaves it", async () => {
    const other = await startOrigin((request, response) =>
      redirect(new URL("/back", origin.url).href)(request, response),
    );
    const routes = {
      "/app.json": redirect(Buffer.from("/é").toString("latin1")),
      "/%c3%a9": redirect(other.url),
      "/back": serve({ pool: 2 }),
    };
    const origin = await startOrigin((request, response) => routes[request.url](request, response));
    const { config } = await open(App, http(origin.url, { headers }));
    expect(config.value.pool).toBe(2);
    expect(origin.requests.map((request) => request.headers["x-vault-token"])).toEqual([
      "hunter2",
      "hunter2",
      undefined,
    ]);
    expect(sent(other)).not.toContain("hunter");
  });

  test("to an origin that wants the headers says why it got none", async () => {
    const other = await startOrigin(answer(403));
    const origin = await startOrigin(redirect(other.url));
    const error = await rejection(open(App, http(origin.url, { headers })));
    expect(error.message).toContain("another origin, which gets none of your headers");
  });

  test.each([
    ["/app.json", "more than 20 times"],
    ['data:,{"pool":2}', "not an HTTP URL"],
  ])("to %s is refused", async (location, reason) => {
    const { url } = await startOrigin(redirect(location));
    expect((await rejection(open(App, http(url, { headers })))).message).toContain(reason);
  });
});
