name: Rendezvous hashing spreads flows, and a drain loses none
defaults: {drlb: {algorithm: rendezvous, algorithm-id: 200}}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 300}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {dr: C, converged: true}}
  - {at: 201s, drain: A}
  - {at: 203s, expect: {drained: [A], converged: true, max-gap: 0s, max-overlap: 5ms}}
  - {at: 204s, stop: B}
  # A third of the flows were B's from the start, and half of A's went to it: about 150.
  - {at: 206s, expect: {forwarding: {C: 300}, max-gap: 502ms, max-gapped-flows: 180}}
