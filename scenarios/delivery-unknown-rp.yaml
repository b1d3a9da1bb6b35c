name: One balancing router has an (S,G) with its group's RP, and the other without
defaults: {drlb: {}}
routers:
  A: {address: 192.0.2.1, host: {spt-switch: true}}
  B: {address: 192.0.2.2}
flows:
  - {group: 239.1.1.1, rp: 203.0.113.1, sources: [198.51.100.7], count: 10}
  - {group: 239.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {converged: true}}
  - {at: 400s, expect: {forwarding: {A: 5, B: 5}, max-gap: 0s, max-overlap: 0s, notices: []}}
