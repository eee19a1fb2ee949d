export { type CliOptions, runCli } from "./cli/run.js";
export type { App } from "./cli/survey.js";
export { type ExampleOptions, type FormatName, toExample } from "./example/example.js";
export { type MarkdownOptions, toMarkdown } from "./markdown.js";
export { type JsonSchemaOptions, toJsonSchema } from "./schema/json-schema.js";
