import { t, table } from "setpoint";
import { etcd } from "setpoint/etcd";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Cluster, startEtcd } from "../../demos/fleet/local-etcd.js";
import { script } from "../support/files.js";
import { open, rejection, until } from "../support/remote.js";
import { withCertificates } from "./certificates.js";
import { clientOf, ownEtcd } from "./support.js";

const { path, serving, trusting } = withCertificates();
const App = table({ pool: t.integer({ default: 1 }) });
const app = (client, options?) =>
  etcd(client, { prefix: "/app", writable: true, heartbeat: "1h", ...options });
const reaches = ({ config }, pool) => until(() => expect(config.value.pool).toBe(pool));

describe("TLS", () => {
  let cluster: Cluster;
  beforeAll(async () => {
    const mutual = { "client-cert-auth": "true", "trusted-ca-file": path("authority.crt") };
    cluster = await startEtcd(1, { ...serving(), ...mutual });
  });
  afterAll(() => cluster?.stop());

  test("with a certificate on each side, stores load, save and follow", async () => {
    const connect = () => app(clientOf(cluster.hosts, trusting("authority", "client")));
    const [writer, reader] = [
      await open(App, connect()),
      await open(App, connect(), { watch: true }),
    ];
    writer.config.set("pool", 2);
    await writer.config.save();
    await reaches(reader, 2);
  });

  test.each([
    ["etcd's certificate is not trusted", ["stranger", "client"]],
    ["etcd's certificate is for another host", ["authority", "client", "other.test"]],
    ["etcd did not accept the client's certificate", ["authority"]],
    ["etcd did not accept the client's certificate", ["authority", "outsider"]],
  ])("%s, for a client with %j", async (cause, given) => {
    const client = clientOf(cluster.hosts, trusting(...given));
    const first = await rejection(open(App, app(client)));
    expect(first.message).toContain(cause);
    // By now the client leaves the member alone, and gives no reason.
    expect((await rejection(open(App, app(client)))).message).toBe(first.message);
  });

  test("a server without TLS is named as the cause", async () => {
    const { hosts } = await ownEtcd();
    const error = await rejection(open(App, app(clientOf(hosts, trusting()))));
    expect(error.message).toContain("etcd did not answer the TLS handshake");
  });
});

describe.each(["simple", "jwt"])("over TLS, with %s tokens", (kind) => {
  /** A server with the users root and app, whose tokens last `seconds`. */
  async function secured(seconds = 300) {
    const jwt = `jwt,sign-method=ES256,pub-key=${path("jwt.pub")},priv-key=${path("jwt.key")},ttl=${seconds}s`;
    const tokens = kind === "jwt" ? { "auth-token": jwt } : { "auth-token-ttl": `${seconds}` };
    const { hosts } = await ownEtcd(1, { ...serving(), ...tokens, "bcrypt-cost": "4" });
    const setup = clientOf(hosts, trusting());
    await (await setup.user("root").create("root-pw")).addRole("root");
    const role = await setup.role("app").create();
    await role.grant({ permission: "Readwrite", range: setup.range({ prefix: "/app/" }) });
    await (await setup.user("app").create("app-pw")).addRole("app");
    await setup.auth.authEnable();
    const as = (username, password = `${username}-pw`) =>
      clientOf(hosts, { ...trusting(), auth: { username, password } });
    return { hosts, as };
  }

  test("loads, saves and watches go on while users are added", async () => {
    const { as } = await secured();
    let users = 0;
    const addUser = async () => void (await as("root").user(`user${++users}`).create("pw"));
    const client = as("app");
    const store = await open(App, app(client), { watch: true });

    await addUser();
    await store.config.reload();
    await addUser();
    store.config.set("pool", 2);
    await store.config.save();
    expect(await as("root").get("/app/pool")).toBe("2");

    // This user is added between the load and the watch.
    const slow = { name: "slow", load: () => client.get("/app/pool").then(addUser) };
    const later = await open(App, [app(client), slow], { watch: true });
    await as("root").put("/app/pool").value(3);
    await reaches(store, 3);
    await reaches(later, 3);
    expect([...store.errors, ...later.errors]).toEqual([]);
  });

  test("a wrong password and a missing right are named, and the password is not", async () => {
    const { as } = await secured();
    const wrong = await rejection(open(App, app(as("app", "hunter2"))));
    expect(wrong.message).toContain("invalid user ID or password");
    expect(wrong.message).not.toContain("hunter2");
    const denied = await rejection(open(App, app(as("app"), { prefix: "/other" })));
    expect(denied.message).toContain("permission denied");
  });

  test("stores that start after a token has expired follow at once, and the process ends", async () => {
    const { hosts } = await secured(2);
    const code = `
      import { Etcd3 } from "etcd3";
      import { loadStore } from "setpoint";
      import { etcd } from "setpoint/etcd";
      const connect = (callOptions) => new Etcd3({
        hosts: ${JSON.stringify(hosts)},
        credentials: { rootCertificate: fs.readFileSync(${JSON.stringify(path("authority.crt"))}) },
        grpcOptions: ${JSON.stringify(trusting().grpcOptions)},
        auth: { username: "app", password: "app-pw", callOptions },
      });
      let logins = 0;
      const client = connect(() => void logins++);
      const App = table({ pool: t.integer({ default: 1 }) });
      const start = () =>
        loadStore(App, { sources: [etcd(client, { prefix: "/app", heartbeat: "1h" })], watch: true });
      const set = (stores, pool) => Promise.all([
        ...stores.map((store) => new Promise((resolve) => store.onChange(resolve))),
        client.put("/app/pool").value(pool),
      ]);
      const stores = [await start()];
      await set(stores, 2);
      // Each use prolongs a simple token, so the gaps grow until one has outlasted it.
      for (let gap = 3100; logins < 2; gap *= 2) {
        await new Promise((resolve) => setTimeout(resolve, gap));
        await client.get("/app/pool");
      }
      stores.push(await start(), await start());
      await set(stores, 3);
      console.log(stores.map((store) => store.value.pool).join());
      for (const store of stores) await store.close();
      client.close();`;
    // Node warns of a login over TLS to a host that is given by its address.
    expect(await script(code, { flags: ["--no-deprecation"] }).result()).toBe("3,3,3");
  });
});
