/** A `TextDecoder`. Jest's jsdom environment has no global one, but runs on Node, which has. */
export function textDecoder(encoding: string, options?: TextDecoderOptions): TextDecoder {
  const Decoder = globalThis.TextDecoder ?? process.getBuiltinModule("node:util").TextDecoder;
  return new Decoder(encoding, options);
}
