import type { MultiRangeBuilder } from "etcd3";

/** gRPC's options for one call. */
export type CallOptions = NonNullable<Parameters<MultiRangeBuilder["options"]>[0]>;

/** Ends a call that failed, and that the client was about to send again. */
export class Repeated extends Error {}

/**
 * Gives each attempt `share` milliseconds. The client reads the deadline for each member that it
 * tries. With one deadline for all, a frozen member would use it up, and the others would then be
 * marked as failing. Unless it is `repeatable`, a call is sent again only after such silence.
 */
export function callOptions(share: number, repeatable: boolean): CallOptions {
  let sent: number | undefined;
  return {
    get deadline() {
      const now = Date.now();
      if (!repeatable && sent && now - sent < share * 0.9) throw new Repeated();
      sent = now;
      return now + share;
    },
  };
}

/**
 * The client has no method to log in again. It does so only when it hears that its token is
 * invalid, and then repeats the call. So an interceptor gives that answer to the first attempt.
 */
export function logInFirst(options: CallOptions): void {
  const refuse = (): object => {
    // The attempt that reaches etcd goes through the program's own interceptors.
    delete options.interceptors;
    return {
      start(metadata: unknown, listener: { onReceiveStatus(status: object): void }) {
        listener.onReceiveStatus({ code: 16, details: "etcdserver: invalid auth token", metadata });
      },
      sendMessage() {},
      halfClose() {},
    };
  };
  options.interceptors = [refuse as NonNullable<CallOptions["interceptors"]>[number]];
}
