import { type Contender, defaults } from "./contender.js";

/** Arguments: the file, and its number of entries. Declares, loads, and prints the values. */
export default async function drive(contender: Contender): Promise<void> {
  const load = contender(defaults(Number(process.argv[3])));
  const values = await load(process.argv[2]!);
  console.log(JSON.stringify(values()));
}
