name: A collector pause on the DR costs duplicates, not a black hole for any-source groups
defaults: {bfd: {interval: 10ms, multiplier: 3}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 100}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 100}}}
  - {at: 201s, pause: {A: 100ms}}
  - {at: 203s, expect: {dr: A, bdr: B, forwarding: {A: 100}, max-gap: 2ms, max-overlap: 100ms}}
