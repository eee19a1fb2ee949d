import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";

/** Makes two authorities, and certificates from them, for a file of tests. */
export function withCertificates() {
  let folder = "";
  const path = (name) => join(folder, name);
  const openssl = (line) =>
    execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "pipe" });
  const make = (name, more = "") =>
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=${name} -keyout ${name}.key -out ${name}.crt${more}`,
    );
  const from = (authority, names) =>
    ` -CA ${authority}.crt -CAkey ${authority}.key -addext basicConstraints=CA:FALSE -addext subjectAltName=${names}`;

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "setpoint-tls-"));
    make("authority");
    make("stranger");
    make("server", from("authority", "IP:127.0.0.1,DNS:etcd.test"));
    make("client", from("authority", "DNS:client.test"));
    make("outsider", from("stranger", "DNS:client.test"));
    openssl("ecparam -name prime256v1 -genkey -noout -out jwt.key");
    openssl("ec -in jwt.key -pubout -out jwt.pub");
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  return {
    path,
    /** etcd's flags for serving TLS. */
    serving: () => ({ "cert-file": path("server.crt"), "key-file": path("server.key") }),
    /** The options of a client that trusts an authority, and may show a certificate. */
    trusting: (authority = "authority", own?: string, host = "etcd.test") => ({
      credentials: {
        rootCertificate: readFileSync(path(`${authority}.crt`)),
        privateKey: own && readFileSync(path(`${own}.key`)),
        certChain: own && readFileSync(path(`${own}.crt`)),
      },
      // The server is on 127.0.0.1, and TLS asks for a host by its name.
      grpcOptions: { "grpc.ssl_target_name_override": host },
    }),
  };
}
