name: Three routers claim a group and its source at once
seed: 49524
routers:
  A: {address: 192.0.2.193, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: {mode: auto, interval: 7.5s, multiplier: 3}, host: {join-latency: 55.38ms, spt-join-latency: 123.931ms, spt-switch: true}}
  B: {address: 192.0.2.153, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: {mode: auto, interval: 7.5s, multiplier: 3}, host: {}}
  C: {address: 192.0.2.97, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: {mode: auto, interval: 7.5s, multiplier: 3}, host: {join-latency: 1.696961s, spt-join-latency: 1.043301s, pim-router: true}}
  D: {address: 192.0.2.190, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: {mode: auto, interval: 7.5s, multiplier: 3}, host: {spt-switch: true, duplicate-reports: never}}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 1, sources: [198.51.100.7, 198.51.100.8]}
timeline:
  - {at: 264.45ms, start: D}
  - {at: 10.799073s, start: C}
  - {at: 14.422736s, start: B}
  - {at: 24.891093s, start: A}
  - {at: 151s, expect: {max-needless-gap: 9.02s, max-abandoned: 0, max-own-overlap: 20ms, max-unnoticed: 70s}}
  - {at: 177.873683s, drain: D}
  - {at: 301.600342s, expect: {max-needless-gap: 114.02s, max-abandoned: 0, max-own-overlap: 65.020188s, max-unnoticed: 70s}}
  - {at: 301.600567s, unreachable: {A: [198.51.100.7]}}
  - {at: 301.600594s, partition: [[C]]}
  - {at: 387.430101s, heal: true}
  - {at: 554.739857s, expect: {max-needless-gap: 114.02s, max-abandoned: 0, max-own-overlap: 150.849507s, max-unnoticed: 70s}}
