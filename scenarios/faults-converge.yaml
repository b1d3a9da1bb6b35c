name: When the faults stop the LAN converges, though the clock wraps
# The clock passes 2^63 nanoseconds at 215 s.
lan: {clock-origin: 9223371821854775808}
defaults: {drlb: {}, bfd: {interval: 100ms}}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 30}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, loss: 0.3}
  - {at: 200s, reorder: 50ms}
  - {at: 200s, duplicate: 0.2}
  - {at: 210s, cut: {from: C, to: A}}
  - {at: 220s, fail: {router: B, fault: packets-throw, for: 3s}}
  - {at: 225s, pause: {C: 1s}}
  - {at: 230s, restart: A}
  - {at: 240s, heal: true}
  - {at: 240s, loss: 0}
  - {at: 240s, reorder: 0s}
  - {at: 240s, duplicate: 0}
  - {at: 350s, expect: {converged: true}}
  - {at: 650s, expect: {converged: true, max-gap: 0s, max-overlap: 0s, max-hellos: 11}}
