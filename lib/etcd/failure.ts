import type { Namespace } from "etcd3";
import { messageOf } from "../issues/wording.js";

const TRUST = "Give the client the authority's certificate, as credentials.rootCertificate";
const OUT_OF_REACH = "etcd is out of reach, or has no leader";

/**
 * What gRPC says of a failed connection, and what that means. The first that matches counts. Its
 * own wording differs from one attempt to the next, and would make one outage many reports.
 */
const CONNECTION_FAULTS: readonly (readonly [RegExp, string])[] = [
  [
    /alert (bad certificate|certificate|unknown ca|unsupported certificate)/i,
    "etcd did not accept the client's certificate. Check credentials.certChain and credentials.privateKey",
  ],
  [/certificate has expired/i, "etcd's certificate has expired"],
  [/certificate is not yet valid/i, "etcd's certificate is not valid yet. Check the clocks"],
  [
    /does not match certificate|ALTNAME/i,
    "etcd's certificate is for another host. In hosts, use a name or address that it lists",
  ],
  [/certificate/i, `etcd's certificate is not trusted. ${TRUST}`],
  [
    /wrong version number|packet length too long|before secure TLS connection/i,
    "etcd did not answer the TLS handshake. Check that it serves TLS at that address",
  ],
];

/** Why each client last failed. While it leaves a failing member alone, it does not say why. */
const lastFaults = /* @__PURE__ */ new WeakMap<Namespace, string>();

/** Notes that a call went through, so what went wrong before it is over. */
export function recovered(client: Namespace): void {
  lastFaults.delete(client);
}

/** The error for a call that took too long. */
export function timedOut(timeout: number): Error {
  return new Error(`etcd did not answer within ${timeout} ms`);
}

/** Puts an error of the client into words that give the cause, and stay the same while it lasts. */
export function explain(error: unknown, client: Namespace, timeout: number): unknown {
  const said = messageOf(error);
  if (/DEADLINE_EXCEEDED/.test(said)) {
    lastFaults.delete(client);
    return timedOut(timeout);
  }
  const fault = /circuit breaker/.test(said)
    ? (lastFaults.get(client) ?? OUT_OF_REACH)
    : faultIn(said);
  if (!fault) return error;
  lastFaults.set(client, fault);
  return new Error(fault, { cause: error });
}

function faultIn(said: string): string | undefined {
  // With a small "r", it is etcd that refuses a request.
  if (/Received message larger than max/.test(said)) {
    return "a value is larger than the client takes. Raise grpc.max_receive_message_length in its grpcOptions";
  }
  if (!/UNAVAILABLE/.test(said)) return;
  return CONNECTION_FAULTS.find(([sign]) => sign.test(said))?.[1] ?? OUT_OF_REACH;
}
