import { choose, proxyChanges } from "./choices.js";
import { apply, copy } from "./data.js";
import { movesPatchedItem } from "./forecast.js";
import { Program } from "./program.js";
import { World } from "./world.js";

const actions = {
  async write({ world, programs, log }, step) {
    const { who, setting, whole, index } = step;
    // The rule of `proxy` is one program's to keep, so that no reload fails on it.
    if (setting === "proxy" && who !== 0) return;
    const changes =
      setting === "proxy"
        ? proxyChanges(world, index % 2)
        : [choose(world, programs[who].shown, step)];
    log(whole ? "by set" : "by modify", JSON.stringify(changes));
    await programs[who].write(changes, whole);
  },
  editByHand({ world, log }, step) {
    const data = copy(world.stored);
    const change = step.setting !== "proxy" && choose(world, data, step);
    if (!change) return;
    apply(data, change);
    if (!world.startWith(data) || movesPatchedItem(world, step.setting, data)) return;
    log(JSON.stringify(change));
    world.writeByHand(data);
  },
  save: ({ programs }, { who }) => programs[who].save(),
  reload: ({ programs }, { who }) => programs[who].reload(),
  revert: ({ programs }, { who, setting }) => programs[who].revert(setting),
  close: ({ programs }, { who }) => programs[who].close(),
  async rotate({ world, programs }) {
    if (world.hasTypo) return;
    world.rotate();
    for (const program of programs) await program.reload();
  },
  async typo({ world, programs: [first] }) {
    // Else an autosave could not tell the edits before its failure from those after it.
    if (first.autosaves) await first.reload();
    world.writeByHand(world.stored, true);
  },
  mend: ({ world }) => world.writeByHand(world.stored, false),
};

const withMending = (steps) =>
  steps.flatMap((step, index) => {
    const isDue = steps.some(({ lasts }, start) => start + lasts === index);
    return isDue ? [step, { type: "mend" }] : [step];
  });

/** Two programs and a person take turns on one file. Only the first program may autosave. */
export async function play(folder, { ending, autosave, settings, given, steps }) {
  const world = new World(folder, ending, given);
  const programs = [new Program(world, autosave), new Program(world, false)];
  const end = [
    { type: "mend" },
    ...["save", "reload"].map((type) => ({ type, who: 1 })),
    ...(autosave ? ["close"] : ["save", "reload"]).map((type) => ({ type, who: 0 })),
  ];
  const lines = [];
  const log = (...words) => lines.at(-1).push(...words);
  try {
    for (const step of [...withMending(steps), ...end]) {
      const setting = settings[step.setting % settings.length];
      lines.push([step.type, step.who, setting].filter((word) => word !== undefined));
      await actions[step.type]({ world, programs, log }, { ...step, setting });
    }
  } catch (error) {
    error.message += `\n\nAfter these steps:\n${lines.map((line) => line.join(" ")).join("\n")}`;
    throw error;
  } finally {
    await Promise.all(programs.map(({ config }) => config.close()));
  }
}
