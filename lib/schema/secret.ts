import { shareClass, shared } from "../issues/copies.js";
import { HIDDEN } from "../issues/wording.js";

/** A value that prints as `[secret]`, however it is printed. Only `reveal()` gives it away. */
export class Secret<T = string> {
  static {
    shareClass(Secret, "Secret");
  }

  readonly #value: T;

  constructor(value: T) {
    this.#value = value;
    Object.freeze(this);
  }

  /** The value inside. Call it where the value is used, and keep the result out of logs. */
  reveal(): T {
    return this.#value;
  }

  toString(): string {
    return HIDDEN;
  }

  toJSON(): string {
    return HIDDEN;
  }

  /** @internal */
  [/* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom")](): string {
    return HIDDEN;
  }
}

/** The sources that gave each secret. It is how a save knows one that the program has only moved. */
export const secretSources: WeakMap<object, readonly { readonly name: string }[]> =
  /* @__PURE__ */ shared("secretSources", () => new WeakMap());

/** A secret of another value, which counts as coming from where `model` does. */
export function secretLike<T>(model: Secret<unknown>, value: T): Secret<T> {
  const secret = new Secret(value);
  secretSources.set(secret, secretSources.get(model) ?? []);
  return secret;
}

/** The value inside a secret. Any other value is returned as it is. */
export function revealed(value: unknown): unknown {
  return value instanceof Secret ? value.reveal() : value;
}
