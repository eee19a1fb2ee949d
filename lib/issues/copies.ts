// A program may load this package twice: by `import` and by `require`, or once for each bundle of
// a framework. Copies of one version find each other here, and take each other's objects.

const KEY = "setpoint@0.2.0";

/** A symbol that is the same in every copy. */
export function sharedSymbol(name: string): symbol {
  return Symbol.for(`${KEY} ${name}`);
}

/** One value for all copies: the first to ask makes it. */
export function shared<T>(name: string, make: () => T): T {
  const host = globalThis as Record<symbol, Record<string, unknown> | undefined>;
  // A hardened runtime may have frozen its global object. Each copy is then on its own.
  const values = host[Symbol.for(KEY)] ?? {};
  Reflect.defineProperty(host, Symbol.for(KEY), { value: values });
  values[name] ??= make();
  return values[name] as T;
}

/** Makes `instanceof` true for the instances of every copy's class of this name. */
export function shareClass(type: { readonly prototype: object }, name: string): void {
  const mark = sharedSymbol(name);
  Object.defineProperty(type.prototype, mark, { value: true });
  const first = shared(name, () => type);
  // A lone copy keeps the engine's own test, which is faster.
  for (const each of first === type ? [] : [first, type]) {
    Reflect.defineProperty(each, Symbol.hasInstance, {
      value(this: object, value: unknown): boolean {
        if (this !== each) return Function.prototype[Symbol.hasInstance].call(this, value);
        return typeof value === "object" && !!value && mark in value;
      },
    });
  }
}
