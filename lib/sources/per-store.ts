/** Gives each store its own state in a source, which stores may share. */
export function perStore<State extends object>(create: () => State): (scope: object) => State {
  const states = new WeakMap<object, State>();
  return (scope) => {
    let state = states.get(scope);
    if (!state) {
      state = create();
      states.set(scope, state);
    }
    return state;
  };
}
