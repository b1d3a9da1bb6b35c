name: The DR crashes just as a router with no standby returns, and the backup has no uplink
routers:
  A: {address: 192.0.2.3, standby: none, bfd: {mode: point-to-point, interval: 1s}, host: {api: 0.1.0}}
  B: {address: 192.0.2.1, bfd: {mode: point-to-point, interval: 1s}}
  C: {address: 192.0.2.2, standby: none, bfd: {mode: point-to-point, interval: 1s}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {forwarding: {A: 1}}}
  - {at: 201s, stop: A}
  - {at: 201.15s, start: A}
  - {at: 202.3s, crash: C}
  - {at: 203s, unreachable: {B: all}}
  - {at: 260s, expect: {forwarding: {A: 1}, max-gap: 5s}}
