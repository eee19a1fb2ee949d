import { t, table } from "setpoint";
import { z } from "zod";

export const SECRET = "hunter2-do-not-print";

/** Every kind of field and every option that a generator shows. It loads from no source at all. */
export const Everything = table(
  {
    name: t.string({ default: 'a "b" # c', min: 1, max: 20, doc: "The name.\nOn two lines." }),
    pin: t.string({ default: "007", pattern: /^\d+$/ }),
    motto: t.string({ default: "one\ntwo" }),
    port: t.port({ default: 8080, flag: { short: "p" }, examples: [80, 443] }),
    ratio: t.number({ default: 0.5, min: 0, max: 1 }),
    big: t.bigint({ default: 2n ** 70n }),
    price: t.decimal({ default: "19.90" }),
    useCache: t.boolean({ default: true }),
    accessMode: t.enum(["readOnly", "readWrite"], { default: "readOnly" }),
    timeout: t.duration({ default: 90_000 }),
    bodyLimit: t.bytes({ default: "1MiB" }),
    grace: t.duration({ unit: "s", default: "1m" }),
    heap: t.bytes({ base: 1024, default: "12MB" }),
    quota: t.oneOf([-1, t.bytes()], { default: -1 }),
    cors: t.oneOf([false, table({ origin: t.string() })], { default: false }),
    since: t.date({ default: "2026-03-01" }),
    home: t.url({ default: "https://example.com/?a=b", protocols: ["https"], env: "HOME_URL" }),
    bind: t.ip({ default: "::1" }),
    id: t.uuid({ default: "123e4567-e89b-42d3-a456-426614174000" }),
    admin: t.email({ default: "ops@example.com" }),
    peer: t.address({ default: "db:5432" }),
    dataDir: t.path({ default: "data" }),
    tags: t.list(t.string(), { default: ["a, b", "no"] }),
    plugins: t.list(t.string(), { default: ["core"], combine: "merge" }),
    limits: t.map(t.integer({ min: 0 }), { default: { "eu.west": 1, us: 2 } }),
    servers: t.list(
      table({ hostName: t.string({ doc: "Where." }), weight: t.integer({ default: 1 }) }),
      {
        default: [{ hostName: "a" }],
      },
    ),
    storage: t.union(
      "backendKind",
      {
        localDisk: table({ rootDir: t.string(), sync: t.boolean({ default: false }) }),
        s3: table({ bucket: t.string(), accessKey: t.secret(t.string({ default: SECRET })) }),
      },
      { default: { backendKind: "localDisk", rootDir: "/srv" } },
    ),
    tls: t.optional(table({ cert: t.string(), minVersion: t.integer({ default: 2 }) })),
    proxy: t.optional(t.string(), { default: "squid" }),
    token: t.secret(t.string({ default: SECRET, examples: [SECRET] })),
    vault: t.secret(table({ key: t.string({ default: SECRET, examples: [SECRET] }) })),
    apiKeys: t.map(t.secret(t.string()), { default: { a: SECRET }, examples: [{ b: SECRET }] }),
    match: t.custom({
      from: t.string(),
      parse: (source) => new RegExp(source),
      format: (pattern) => pattern.source,
      default: /^a|b$/,
    }),
    searchPath: t.custom({ from: t.string(), parse: (text) => text.split(":"), default: ["/bin"] }),
    retry: t.schema(z.object({ times: z.number().int().min(0) }).strict(), {
      default: { times: 3 },
    }),
    extra: t.unknown({ default: { n: 1, none: null } }),
    workers: t.integer({ default: () => 4 }),
    modelId: t.string({ default: "m", key: ["Planes", "model_id"] }),
    db: table(
      {
        maxIdle: t.integer({ default: 2, aliases: ["idleCount"] }),
        pool: table({ size: t.integer({ default: 4, min: 1, max: 64 }) }),
      },
      { doc: "The database." },
    ),
    oldPort: t.port({ default: 1, deprecated: { reason: "Use port", since: "2.0" } }),
    dryRun: t.boolean({ default: false, file: false }),
  },
  { doc: "An app with everything." },
);
