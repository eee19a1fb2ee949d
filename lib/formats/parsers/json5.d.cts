declare function load(): typeof import("json5");
export = load;
