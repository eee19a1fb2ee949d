import type { Definition } from "./definition.js";
import type { Receiver } from "./types.js";

/** A receiver that is declared on a field inside an entry. */
interface InnerReceiver {
  readonly receiver: Receiver;
  /** The members that lead from the entry to that field. */
  readonly way: readonly (readonly [name: string, field: Definition])[];
  readonly inSecret: boolean;
}

/** The receivers on the members of an optional table, a secret table, a union or a `t.oneOf`. */
export function receiversInside(field: Definition): InnerReceiver[] {
  const found: InnerReceiver[] = [];
  const visit = (
    { kind }: Definition,
    way: InnerReceiver["way"],
    inSecret: boolean,
    outer: readonly Receiver[],
  ): void => {
    if (kind.unparse) return;
    const forms = kind.inner ? [kind.inner] : (kind.variants ?? kind.alternatives);
    for (const form of forms ?? []) visit(form, way, inSecret || !!kind.secret, outer);
    for (const step of forms ? [] : Object.entries(kind.members ?? {})) {
      const [, member] = step;
      // A table hands its receivers down. Those that a wrapper has taken over are called just once.
      const own = member.kind.keys ? [] : receiversOf(member);
      const inner = [...way, step];
      for (const receiver of own) {
        const isKnown = found.some(
          (other) => other.receiver === receiver && isSameWay(other.way, inner),
        );
        if (!isKnown && !outer.includes(receiver)) found.push({ receiver, way: inner, inSecret });
      }
      visit(member, inner, inSecret, [...outer, ...own]);
    }
  };
  visit(field, [], false, receiversOf(field));
  return found;
}

function receiversOf({ options }: Definition): Receiver[] {
  return [options.onChange ?? []].flat();
}

/** Variants may share a field. */
function isSameWay(a: InnerReceiver["way"], b: InnerReceiver["way"]): boolean {
  return (
    a.length === b.length &&
    a.every(([name, field], index) => name === b[index]?.[0] && field === b[index][1])
  );
}
