import { useEntry } from "setpoint/vue";
import { h } from "vue";
import { counted } from "../settings.js";
import { shown } from "./settings.js";

const Shown = {
  props: ["id"],
  setup({ id }) {
    // biome-ignore lint/correctness/useHookAtTopLevel: this is Vue, not React
    const entry = useEntry(shown[id]);
    return () => h("p", { id }, counted(id, entry.value));
  },
};

export const App = { render: () => Object.keys(shown).map((id) => h(Shown, { id })) };
