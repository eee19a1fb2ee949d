import { effect } from "setpoint";
import { getConfig } from "../../config/server";

/** Sends the public table as server-sent events: at once, and at each change to it. */
export function GET() {
  const config = getConfig();
  let stop: () => void;
  const events = new ReadableStream<string>({
    start(stream) {
      stop = effect(() => stream.enqueue(`data: ${JSON.stringify(config.get("public"))}\n\n`));
    },
    cancel: () => stop(),
  });
  return new Response(events.pipeThrough(new TextEncoderStream()), {
    // no-transform keeps compression from holding events back.
    headers: { "Content-Type": "text/event-stream", "Cache-Control": "no-store, no-transform" },
  });
}
