name: BFD and a standby hold a crash to the detection time (point-to-point) over IPv6
defaults: {bfd: {interval: 10ms, multiplier: 3, mode: point-to-point}}
routers:
  A: {address: fe80::1, priority: 30}
  B: {address: fe80::2, priority: 20}
  C: {address: fe80::3, priority: 10}
flows:
  - {group: ff3e::8001:101, source: 2001:db8::7, count: 100}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {dr: A, bdr: B, forwarding: {A: 100}}}
  - {at: 201s, crash: A}
  - {at: 201.031s, expect: {dr: B, forwarding: {B: 100}, min-gap: 20ms, max-gap: 31ms}}
  - {at: 202s, expect: {bdr: C, max-gap: 0s}}
