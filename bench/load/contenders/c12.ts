import { loadConfig } from "c12";
import type { Contender } from "../contender.js";

// c12 merges and checks nothing. Its search for other sources is turned off.
export default ((defaults) => async (configFile) => {
  const { config } = await loadConfig({
    configFile,
    defaults,
    rcFile: false,
    envName: false,
    extend: false,
  });
  return () => config;
}) satisfies Contender;
