<script>
// biome-ignore-all lint/correctness/noUnusedVariables: the markup uses them
import { counted, settings } from "./settings.js";

const name = settings.entries.name;
const size = settings.entries.editor.size;
const editor = settings.entry("editor");

const title = $derived(counted("name", $name));
const sizeText = $derived(counted("size", $size));
const editorText = $derived(JSON.stringify(counted("editor", $editor)));
</script>

<input id="name" {title} bind:value={$name}>
<p id="size">{sizeText}</p>
<p id="editor">{editorText}</p>
