/** Next calls this when the server starts, so a bad configuration shows before the first request. */
export async function register() {
  if (process.env.NEXT_RUNTIME === "nodejs") {
    const { getConfig } = await import("./config/server");
    try {
      getConfig();
    } catch (error) {
      // If this were thrown, Next would stay up and answer every request with an error.
      console.error(error instanceof Error ? error.message : error);
      process.exit(1);
    }
  }
}
