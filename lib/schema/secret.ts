import { HIDDEN } from "../issues/wording.js";

/** A value that prints as `[secret]`, however it is printed. Only `reveal()` gives it away. */
export class Secret<T = string> {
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
