import { useEntry } from "setpoint/vue";
import { counted, settings } from "./settings.js";

const Name = {
  setup: () => ({ name: useEntry(settings.entries.name), counted }),
  template: `<input :id="counted('name', 'name')" v-model="name">`,
};

const Shown = {
  props: ["id", "entry"],
  setup: ({ entry }) => ({ value: useEntry(entry), counted }),
  template: `<p :id="id">{{ JSON.stringify(counted(id, value)) }}</p>`,
};

export const App = {
  components: { Name, Shown },
  setup: () => ({ settings }),
  template: `
    <Name />
    <Shown id="size" :entry="settings.entries.editor.size" />
    <Shown id="editor" :entry="settings.entry('editor')" />`,
};
