/** Documents with every layout that an edit has to cope with. Each comment is `note` and a number. */
export const documents = {
  toml: [
    `# note1
a = 1 # note2
b.a = 'x'
b.b.c = 2.5
c = [1, 2, 3] # note3

# note4
[d]
  a = { a = 1, b.a = 2, b.b = [true] } # note5
  # note6
  b = """
two
lines"""
  c = [
    "x", # note7
    # note8
    "y"
  ]
# note9

[e.a.b] # note10
a = 2025-06-01

# note11
[[f]]
a = 1 # note12
[f.b]
a = {}

[d.d]
a = 07:32:00

[[f]]
# note13
a = 2
[[f.c]]
a = [[1], [], { a = 1 }]
`,
    `[a]
b.c = 1
[a.b.d]
[[b]]
[[b]]
a = { # note1
  a = 1, # note2
  b = 2,
}
[c.a]
[c]
b = [ # note3
]`,
  ],
  json: [
    `// note1
{
  "a": 1, // note2
  /* note3 */
  "b": { "a": [1, 2, 3], "b": {} },
  "c": [
    // note4
    { "a": 1 }, /* note5 */
    {
      "a": 2 // note6
    },
  ],
  "d": [ // note7
  ],
  "e": "x" // note8
}
// note9
`,
    '{"a":1,"b":{"a":[1,2,{"a":null}],"b":[]},"c":"x"}',
    '{ "a": 1 // note1\n, "b": [ 1\n       , 2 // note2\n       ]\n, "c": /* note3 */ {"a": 1, "b": 2, // note4\n "c": 3}\n}',
  ],
  json5: [
    `// note1
{
\ta: 0x1F, // note2
\t'b': {a: 'x', b: [.5, +1,],},
\t// note3
\tc: [
\t\t'x', 'y', // note4
\t\t{a: Infinity},
\t],
}
`,
  ],
  yaml: [
    `# note1
---
a: 1 # note2
b: # note3
    # note4
    a: 'x'
    b:
    c: |  # note5
        two
        lines

    d: [1, 2, {a: 1}, b: 2] # note6
# note7
c:
- a: 1 # note8
  b: "y"
# note9
- - 1
  - 2 # note10
-
  a: !!str 3
  # note11
  b: ~
- x
-
d: {
  a: 1, # note12
  b: ,
  c: [],
  d
  }
? e
: a: long
    text
f: {}
`,
    "a:\n  - a:\n      - 1\n    # note1\n    b: >-\n      folded\n  - [a,b]\nb:\n  text # note2\nc: !!map\n  a: 1",
  ],
  ini: [
    `; note1
a = 1 ; note2
b = "x"
c[] = 1
c[] = 2 # note3

# note4
[d]
  a =
  b = ; note5
  a = again
; note6

[e.a.b] ; note7
a: C:\\temp

[default]
f = 1

[d]
c = 1
`,
    "[a]\na=1\n[a.b]\n[b.a]\na=\n; note1",
  ],
  dotenv: [
    `# note1
a=1 # note2
export b="two
lines" # note3

  # note4
c=
d= # note5
a='again'#note6
e = x`,
  ],
};
