import "server-only";
import { createStore, t, table } from "setpoint";
import { env, file } from "setpoint/node";
import { Public } from "./public";

const Shop = table({
  public: Public,
  payments: table({
    host: t.string(),
    account: t.string({ default: "sandbox-account" }),
    apiKey: t.secret(t.string({ min: 1 })),
  }),
});

const load = () =>
  createStore(Shop, {
    sources: [
      file(process.env.CONFIG_FILE ?? "shop.toml"),
      env({ prefix: "SHOP", allowSecrets: true }),
    ],
    watch: true,
  });

// Next runs this module once for pages, once for route handlers, and again at each hot reload.
const holder = globalThis as { shopConfig?: ReturnType<typeof load> };

/** The process's one store. It loads at the first call, so `next build` needs no secret. */
export function getConfig() {
  holder.shopConfig ??= load();
  return holder.shopConfig;
}
