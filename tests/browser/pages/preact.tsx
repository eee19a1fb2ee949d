/** @jsxImportSource preact */
import "@preact/signals";
import { render } from "preact";
import { counted, expose, settings } from "./settings.js";

const { name, editor } = settings.entries;

const double = settings.derive(() => editor.size.value * 2);

const Editor = () => <p id="editor">{JSON.stringify(counted("editor", settings.get("editor")))}</p>;

const App = () =>
  counted(
    "app",
    <>
      <input id="name" value={name} onInput={(event) => name.set(event.currentTarget.value)} />
      <p id="size">{editor.size}</p>
      <p id="double">{double}</p>
      <Editor />
    </>,
  );

render(<App />, document.getElementById("app"));
expose();
