name: Drains beside a router that does not balance
defaults: {drlb: {}}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3, drlb: off}
  D: {address: 192.0.2.4}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 60}
timeline:
  - {at: 0s, start: [A, B, C, D]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, drain: D}
  - {at: 203s, expect: {forwarding: {C: 60}, max-gap: 0s, max-overlap: 5ms}}
  - {at: 204s, drain: C}
  - {at: 206s, expect: {converged: true, max-gap: 0s, max-overlap: 5ms}}
