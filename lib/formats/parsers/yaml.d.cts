declare function load(): typeof import("yaml");
export = load;
