name: New masks move flows without a gap
defaults: {drlb: {}}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 300}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {forwarding: {A: 101, B: 100, C: 99}}}
  # With nothing left to hash, every flow goes to the first candidate.
  - {at: 201s, configure: {C: {drlb: {group-mask: 0.0.0.0, source-mask: 0.0.0.0}}}}
  - {at: 240s, expect: {forwarding: {C: 300}, max-gap: 0s, max-overlap: 5ms}}
