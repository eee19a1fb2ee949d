import { connection } from "next/server";
import { getConfig } from "../config/server";
import { Storefront } from "./storefront";

export default async function Page() {
  await connection(); // Without this, Next would render the page once, during the build.
  return <Storefront initial={getConfig().get("public")} />;
}
