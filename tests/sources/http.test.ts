import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { createStore, http, t, table } from "setpoint";
import { yaml } from "setpoint/formats";
import { describe, expect, test } from "vitest";
import { follow, gate, memory } from "../support/config.js";
import { answer, hangUp, serve, startOrigin } from "../support/origin.js";
import { open, rejection, until } from "../support/remote.js";

const App = table({ pool: t.integer({ default: 1 }), version: t.string({ default: "" }) });
const watch = { watch: true };

const refusal = async (handle, options) =>
  rejection(open(App, http((await startOrigin(handle)).url, options)));

/** Waits for some more requests. */
function polls(origin, count) {
  const goal = origin.requests.length + count;
  return until(() => expect(origin.requests.length).toBeGreaterThanOrEqual(goal));
}

describe("loading", () => {
  test("reads JSON, with numbers as typed and lines for explain", async () => {
    const { url } = await startOrigin(serve('\ufeff{\n"pool": 8,\n"version": 2.50}'));
    const { config } = await open(App, http(url));
    expect(config.value).toEqual({ pool: 8, version: "2.50" });
    expect(config.explain("pool")).toMatchObject({ source: url, line: 2 });
  });

  test("takes a format, a section and a URL object", async () => {
    const { url } = await startOrigin(serve("other: 1\napp:\n  pool: 3\n"));
    const { config } = await open(App, http(new URL(url), { format: yaml, section: "app" }));
    expect(config.value.pool).toBe(3);
  });

  test("is refused by createStore before any request", async () => {
    const origin = await startOrigin(serve({}));
    expect(() => createStore(App, { sources: [http(origin.url)] })).toThrow(/loadStore/);
    await open(App, http(origin.url));
    expect(origin.requests).toHaveLength(1);
  });

  test.each([204, 206, 304, 401, 404, 500])(
    "does not read an answer of status %i",
    async (status) => {
      const error = await refusal(answer(status, {}, '{"pool": 9}'));
      expect(error.issues).toMatchObject([{ code: "source" }]);
      expect(error.message).toContain(`status ${status}`);
    },
  );

  test.each([
    [{ "content-type": "text/html; charset=utf-8" }, "pool: 9"],
    [{ "content-type": "text/plain" }, "\n<!DOCTYPE html><title>Sign in: now</title>"],
  ])("does not read an HTML page (%j)", async (headers, body) => {
    const error = await refusal(answer(200, headers, body), {
      format: yaml,
      unknownKeys: "ignore",
    });
    expect(error.message).toContain("HTML page");
  });

  test("does not read a body that was cut short", async () => {
    const error = await refusal(
      (request, response) =>
        response.writeHead(200, { "content-length": 99 }).write("pool: 1", () => hangUp(request)),
      { format: yaml },
    );
    expect(error.message).toContain("the request failed");
  });

  test("refuses bytes that are not UTF-8", async () => {
    const error = await refusal(answer(200, {}, Buffer.from('{"version": "é"}', "latin1")));
    expect(error.message).toContain("not valid UTF-8");
  });

  test.each([
    ["headers", () => {}],
    ["body", (_, response) => response.write("{")],
  ])("times out waiting for the %s", async (_, handle) => {
    expect((await refusal(handle, { timeout: "100ms" })).message).toContain("within 100 ms");
  });

  test("stops reading an endless body at the limit, and hangs up", async () => {
    const closed = gate();
    const error = await refusal(
      (_, response) => {
        const more = () =>
          response.write(" ".repeat(1000), (failed) => failed || setImmediate(more));
        response.on("close", closed.open);
        more();
      },
      { maxBytes: 10_000 },
    );
    expect(error.issues).toMatchObject([{ code: "limit" }]);
    await closed.opened;
  });

  test("counts the size after decompression", async () => {
    const small = answer(200, { "content-encoding": "gzip" }, gzipSync(`{}${" ".repeat(1e6)}`));
    expect((await refusal(small, { maxBytes: 10_000 })).issues[0].code).toBe("limit");
  });

  test("optional tolerates a server that is down, but not a broken document", async () => {
    const origin = await startOrigin(serve("{"));
    const source = http(origin.url, { optional: true });
    expect((await rejection(open(App, source))).issues[0].code).toBe("syntax");
    origin.handle = answer(503);
    const { config, warnings } = await open(App, source);
    expect(config.value.pool).toBe(1);
    expect(warnings).toMatchObject([{ code: "source", source: origin.url }]);
  });

  test("refuses mistakes in its arguments", () => {
    for (const url of ["app.json", "file:///app.json", undefined])
      expect(() => http(url)).toThrow(/takes a URL/);
    expect(() => http("http://a.invalid", { poll: 0 })).toThrow(/^poll: expected a duration/);
    expect(() => http("http://a.invalid", { timeout: "5" })).toThrow(/^timeout:/);
    expect(() => http("http://a.invalid", { maxBytes: "1 MB" })).toThrow(/^maxBytes must be/);
  });
});

describe("credentials", () => {
  const print = (value) =>
    inspect(value, { depth: null, showHidden: true }) + JSON.stringify(value);
  const secretive = ({ url }, options) =>
    http(`${url.replace("//", "//me:hunter2%2Fé@")}?token=hunter3#hunter4`, {
      headers: { "x-key": "hunter5" },
      ...options,
    });

  test("are sent", async () => {
    const origin = await startOrigin(serve({}));
    await open(App, secretive(origin));
    expect(origin.requests[0]).toMatchObject({
      url: "/app.json?token=hunter3",
      headers: {
        authorization: `Basic ${Buffer.from("me:hunter2/é").toString("base64")}`,
        "x-key": "hunter5",
      },
    });
  });

  test.each([
    ["a dropped connection", hangUp],
    [
      "an error that echoes them",
      (request, response) => response.writeHead(403, request.url).end(request.url),
    ],
    ["a bad redirect", answer(302, { location: "http://me:hunter6@[" })],
    ["an invalid value", serve({ pool: "many" })],
    ["a timeout", () => {}],
  ])("are not shown after %s", async (_, handle) => {
    const origin = await startOrigin(handle);
    const source = secretive(origin, { timeout: 500 });
    const error = await rejection(open(App, source));
    expect(source.name).toBe(origin.url);
    expect(print([source, error, error.issues])).not.toMatch(/hunter|Basic/);
  });

  test.each([
    () => http("http://me:hunter2/x@a.invalid"),
    () => http("http://a.invalid", { headers: { "x-key": "hunter2\nx" } }),
  ])("are not shown when they are not valid", (declare) => {
    expect(declare).toThrow(expect.toSatisfy((error) => !print(error).includes("hunter")));
  });
});

describe("watching", () => {
  test("polls with the ETag, and a change costs one request", async () => {
    const origin = await startOrigin(serve({ pool: 2 }));
    const { config } = await open(App, http(origin.url, { poll: 20 }), watch);
    const status = follow(config.status);
    await polls(origin, 3);
    expect(origin.requests[2].response.statusCode).toBe(304);
    expect(status).not.toHaveBeenCalled();

    // Any request after the one that brings the change is left waiting.
    origin.handle = (request, response) => {
      origin.handle = () => {};
      serve({ pool: 3 })(request, response);
    };
    await until(() => expect(config.value.pool).toBe(3));
    expect(status).toHaveBeenCalledOnce();
  });

  test("tells nobody of the same text from a server without ETags", async () => {
    const origin = await startOrigin(answer(200, {}, "{}"));
    const { config } = await open(App, http(origin.url, { poll: 5 }), watch);
    const status = follow(config.status);
    await polls(origin, 4);
    expect(status).not.toHaveBeenCalled();
  });

  test("reload() asks the server, even if a watched change overtakes it", async () => {
    const origin = await startOrigin(serve({ pool: 2 }));
    const other = memory();
    const { config } = await open(App, [other, http(origin.url, { poll: "1h" })], watch);
    origin.handle = serve({ pool: 3 });
    const reloading = config.reload();
    void other.changed();
    await reloading;
    expect(config.value.pool).toBe(3);
  });

  test.each([
    ["an outage", answer(503)],
    ["an invalid value", serve({ pool: "many" })],
  ])("keeps the last good values through %s, reports it once, and recovers", async (_, handle) => {
    const origin = await startOrigin(serve({ pool: 2 }));
    const { config, errors } = await open(App, http(origin.url, { poll: 5 }), watch);
    origin.handle = handle;
    await polls(origin, 4);
    expect(errors).toEqual([config.status.value.error]);
    expect(config.value.pool).toBe(2);
    origin.handle = serve({ pool: 2 });
    await until(() => expect(config.status.value.error).toBeUndefined());
  });

  test("backs off while the server fails", async () => {
    const origin = await startOrigin(answer(500));
    await open(App, http(origin.url, { poll: 25, optional: true }), watch);
    await polls(origin, 4);
    const [, , third, fourth] = origin.requests;
    expect(fourth.at - third.at).toBeGreaterThanOrEqual(95);
  });

  test.each([
    ["seconds", { "retry-after": "1" }],
    [
      "a date",
      { date: "Mon, 01 Jan 2001 00:00:00 GMT", "retry-after": "Mon, 01 Jan 2001 00:00:01 GMT" },
    ],
  ])("honours Retry-After as %s, though other sources reload", async (_, headers) => {
    const origin = await startOrigin(serve({}));
    const other = memory();
    const { errors } = await open(App, [other, http(origin.url, { poll: 5 })], watch);
    origin.handle = answer(429, headers);
    await until(() => expect(errors).toHaveLength(1));
    const refused = origin.requests.length - 1;
    await other.changed();
    await until(() => expect(origin.requests.length).toBeGreaterThan(refused + 1));
    expect(origin.requests[refused + 1].at - origin.requests[refused].at).toBeGreaterThan(990);
  });

  test("polls again as usual once a reload has found the server back", async () => {
    const origin = await startOrigin(serve({}));
    const { config, errors } = await open(App, http(origin.url, { poll: 5 }), watch);
    origin.handle = answer(503, { "retry-after": "3000" });
    await until(() => expect(errors).toHaveLength(1));
    origin.handle = serve({ pool: 2 });
    await config.reload();
    origin.handle = serve({ pool: 3 });
    await until(() => expect(config.value.pool).toBe(3));
  });

  test("stores that share a source each follow it, and close() ends a poll under way", async () => {
    const origin = await startOrigin(serve({ pool: 2 }));
    const source = http(origin.url, { poll: 5, timeout: "1h" });
    const stores = [await open(App, source, watch), await open(App, source, watch)];
    origin.handle = serve({ pool: 3 });
    await until(() => expect(stores.map(({ config }) => config.value.pool)).toEqual([3, 3]));

    let waiting = 0;
    origin.handle = (_, response) => {
      waiting++;
      response.on("close", () => waiting--);
    };
    await until(() => expect(waiting).toBe(2));
    for (const { config } of stores) await config.close();
    await until(() => expect(waiting).toBe(0));
    expect(stores.flatMap(({ errors }) => errors)).toEqual([]);
  });
});
