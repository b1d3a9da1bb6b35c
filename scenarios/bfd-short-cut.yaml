name: After a short cut the routers meet again within a second
defaults: {bfd: {interval: 10ms, multiplier: 3}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, partition: [[A], [B]]}
  - {at: 201.1s, expect: {dr: {A: A, B: B}, max-gap: 31ms}}
  - {at: 201.2s, heal: true}
  - {at: 202.3s, expect: {dr: A, bdr: B, converged: true, max-gap: 2ms, max-overlap: 1.1s}}
