import { interleave } from "../harness/interleave.js";
import type { Medians } from "../harness/result.js";
import { cpuTime } from "../harness/serve.js";
import { FRAMES, LONG, PIECES, runOf, SHORT, SUBJECTS, type Subject } from "./subjects.js";

/** The time of one load, out of `count` in a row. */
function timeOf(subject: Subject, run: string, count = 1): number {
  const start = cpuTime();
  for (let done = 0; done < count; done++) subject(run);
  return (cpuTime() - start) / count;
}

/** Prints, for each subject, the times at both lengths of the run that costs it most. */
export default async function drive(): Promise<void> {
  const times: Record<string, Medians> = {};
  for (const [name, subject] of Object.entries(SUBJECTS)) {
    const trials = PIECES.flatMap((piece) =>
      FRAMES.map((frame) => {
        const run = runOf(piece, frame, SHORT);
        // The better of two, so that a pause of the collector does not choose the run.
        return { piece, frame, ms: Math.min(timeOf(subject, run), timeOf(subject, run)) };
      }),
    );
    const { piece, frame } = trials.reduce((worst, trial) => (trial.ms > worst.ms ? trial : worst));
    const [short, long] = [runOf(piece, frame, SHORT), runOf(piece, frame, LONG)];
    const small = () => timeOf(subject, short, LONG / SHORT);
    times[name] = await interleave({ small, large: () => timeOf(subject, long) }, 5);
  }
  console.log(JSON.stringify(times));
}
