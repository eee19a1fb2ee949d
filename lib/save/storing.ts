import type { Edit } from "../data/edits.js";
import type { Layer } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import type { Description } from "../load/source.js";
import type { Wish } from "./candidates.js";

/** Edits to the writable layer that a save is thinking of making. */
export interface Attempt {
  readonly loader: Loader;
  readonly below: readonly Layer[];
  readonly target: Layer;
  readonly wishes: readonly Wish[];
  readonly edits: readonly Edit[];
}

/** Describes data that is stored in another form, such as text or flat variables, and may lose by it. */
export interface Storing extends Description {
  /** An entry's data as it would load back, where a typed format lacks one of its types. */
  asStored?(data: unknown): unknown;
  /**
   * The layers up to the writable one as they would load after the edits. Throws if those would
   * change an entry that they are not meant for.
   */
  rehearse?(attempt: Attempt): Layer[] | undefined;
}
