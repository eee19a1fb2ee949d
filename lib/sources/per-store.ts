/** Gives each store its own state in a source, which stores may share. */
export function perStore<State>(create: () => State): (scope: object) => State {
  const states = new WeakMap<object, State>();
  return (scope) => {
    if (!states.has(scope)) states.set(scope, create());
    return states.get(scope) as State;
  };
}
