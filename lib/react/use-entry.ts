import type { ReadonlySignal } from "@preact/signals-core";
import { useCallback, useSyncExternalStore } from "react";
import { serverValue } from "../store/server-value.js";

/**
 * An entry's value. The component renders again when that entry changes, and for no other. On the
 * server and during hydration, it is the value without `storage` and `query`.
 *
 * @example
 * const theme = useEntry(settings.entries.theme);
 */
export function useEntry<Value>(entry: ReadonlySignal<Value>): Value {
  const subscribe = useCallback((changed: () => void) => entry.subscribe(changed), [entry]);
  return useSyncExternalStore(
    subscribe,
    () => entry.peek(),
    () => serverValue(entry),
  );
}
