/** What the store should refuse with a ConfigError. */
export class Refusal extends Error {}

/** Thrown by the test's own recipes and sources. */
export class Mishap extends Error {}
