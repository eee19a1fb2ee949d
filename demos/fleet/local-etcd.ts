import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const HOW_TO_INSTALL =
  "etcd is not installed. Install it with `apt-get install etcd-server` or `brew install etcd`.";

export function hasEtcd(): boolean {
  return !spawnSync("etcd", ["--version"]).error;
}

/** Addresses on loopback that nothing listens on. */
async function freeUrls(count: number): Promise<string[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports.map((port) => `http://127.0.0.1:${port}`);
}

/** One etcd process. It keeps its address and data when it is stopped and started again. */
export class Member {
  process: ChildProcess | undefined;

  constructor(
    readonly url: string,
    readonly dataFolder: string,
    private readonly flags: string[],
    private readonly healthUrl: string,
  ) {}

  /** Resolves when it serves requests, which in a cluster takes a majority. */
  async start(): Promise<void> {
    const child = spawn("etcd", this.flags, { stdio: ["ignore", "ignore", "pipe"] });
    this.process = child;
    let log = "";
    child.stderr.on("data", (chunk) => {
      log = (log + chunk).slice(-2000);
    });
    const kill = (): void => void child.kill("SIGKILL");
    process.on("exit", kill);
    child.on("exit", () => process.off("exit", kill));

    for (const deadline = Date.now() + 60_000; !(await this.#isHealthy()); await sleep(50)) {
      if (child.exitCode !== null || child.killed || Date.now() > deadline)
        throw new Error(`etcd did not start:\n${log}`);
    }
  }

  /** Kills it without warning, as a crash would. */
  async stop(): Promise<void> {
    if (this.process?.kill("SIGKILL")) await once(this.process, "exit");
    this.process = undefined;
  }

  #isHealthy(): Promise<boolean> {
    return fetch(`${this.healthUrl}/health`, { signal: AbortSignal.timeout(2000) })
      .then(async (response) => (await response.text()).includes('"true"'))
      .catch(() => false);
  }
}

export interface Cluster {
  readonly members: Member[];
  /** For the option of that name in `new Etcd3()`. */
  readonly hosts: string[];
  /** Stops all members and removes their data. */
  stop(): Promise<void>;
}

/** Starts a throwaway etcd cluster on free loopback ports. `extra` holds more of etcd's flags. */
export async function startEtcd(size = 1, extra: Record<string, string> = {}): Promise<Cluster> {
  if (!hasEtcd()) throw new Error(HOW_TO_INSTALL);
  const folder = mkdtempSync(join(tmpdir(), "setpoint-etcd-"));
  const peers = await freeUrls(size * 3);
  // A member's health is asked at a plain address of its own, which needs no certificate.
  const healthUrls = peers.splice(size * 2);
  const scheme = extra["cert-file"] ? "https:" : "http:";
  const hosts = peers.splice(size).map((url) => url.replace("http:", scheme));
  const members = hosts.map((url, index) => {
    const dataFolder = join(folder, `m${index}`);
    const flags = Object.entries({
      name: `m${index}`,
      "data-dir": dataFolder,
      "listen-client-urls": url,
      "advertise-client-urls": url,
      "listen-peer-urls": peers[index],
      "initial-advertise-peer-urls": peers[index],
      "initial-cluster": peers.map((peer, other) => `m${other}=${peer}`).join(),
      "listen-metrics-urls": healthUrls[index],
      ...extra,
    }).map(([flag, value]) => `--${flag}=${value}`);
    return new Member(url, dataFolder, flags, healthUrls[index] as string);
  });

  const stop = async (): Promise<void> => {
    await Promise.all(members.map((member) => member.stop()));
    rmSync(folder, { recursive: true, force: true });
  };
  await Promise.all(members.map((member) => member.start())).catch(async (error) => {
    await stop();
    throw error;
  });
  return { members, hosts, stop };
}
