name: Beside a legacy router, a start-up delay builds the trees first
routers:
  A: {address: 192.0.2.1, priority: 30, startup-delay: 20s}
  L: {address: 192.0.2.2, priority: 20, legacy: true}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: L}
  - {at: 100s, expect: {forwarding: {L: 100}}}
  - {at: 101s, start: A}
  - {at: 120s, expect: {dr: L, forwarding: {L: 100}, max-gap: 0s, max-overlap: 0s}}
  - {at: 122s, expect: {dr: A, forwarding: {A: 100}, max-gap: 1ms, max-overlap: 1ms}}
