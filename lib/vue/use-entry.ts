import {
  customRef,
  getCurrentInstance,
  getCurrentScope,
  inject,
  onMounted,
  onScopeDispose,
  type Ref,
  ssrContextKey,
} from "vue";
import { serverValue } from "../store/server-value.js";
import type { Entry } from "../store/types.js";

/**
 * An entry as a writable ref, for `v-model`. Assigning is the entry's `set`. On the server and
 * during hydration, it has the value without `storage` and `query`.
 *
 * @example
 * const theme = useEntry(settings.entries.theme);
 */
export function useEntry<Value, In>(entry: Entry<Value, In>): Ref<Value> {
  const component = getCurrentInstance();
  const onServer = !!component && !!inject(ssrContextKey, null);
  // Only a component that is being hydrated has an element before it is mounted.
  let hydrating = !!component?.vnode.el;

  return customRef((track, trigger) => {
    // A server never unmounts, so a subscription would outlive its request.
    if (!onServer) {
      const stop = entry.subscribe(() => trigger());
      if (getCurrentScope()) onScopeDispose(stop);
    }
    if (hydrating) {
      onMounted(() => {
        hydrating = false;
        if (serverValue(entry) !== entry.peek()) trigger();
      });
    }
    return {
      get() {
        track();
        return onServer || hydrating ? serverValue(entry) : entry.peek();
      },
      set: (value) => entry.set(value),
    };
  });
}
