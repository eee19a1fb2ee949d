<script>
// biome-ignore-all lint/correctness/noUnusedVariables: the markup uses them
// biome-ignore-all lint/correctness/noUnusedImports: the markup uses them
import { counted } from "../settings.js";
import { shown } from "./settings.js";

const { part, neighbour, forked, forkedPart } = shown;
</script>

<p id="part">{counted("part", $part)}</p>
<p id="neighbour">{counted("neighbour", $neighbour)}</p>
<p id="forked">{counted("forked", $forked)}</p>
<p id="forkedPart">{counted("forkedPart", $forkedPart)}</p>
