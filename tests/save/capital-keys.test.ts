import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { expect, it } from "vitest";
import { doc } from "../support/config.js";
import { tempFolder } from "../support/files.js";

it.each([t.map(table({ host: t.string(), user: t.string() })), t.unknown()])(
  "saves to the variable that has a key in capitals (%#)",
  async (dbs) => {
    const folder = tempFolder({ ".env": "DBS__MAIN__USER=b\n" });
    const sources = [
      doc('dbs.main = { host = "h", user = "a" }'),
      file(folder.path(".env"), { writable: true }),
    ];
    const config = createStore(table({ dbs }), { sources });
    config.set("dbs", { main: { host: "h", user: "c" } });
    await config.save();
    expect(folder.read(".env")).toBe("DBS__MAIN__USER=c\n");
  },
);
