name: A source that we forward down the shared tree is forwarded by another make too
seed: 2670
routers:
  A: {address: 192.0.2.117, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: off, host: {spt-switch: true, duplicate-reports: 3s}}
  C: {address: 192.0.2.203, model: rfc7761, priority: 0, hello-period: 30s, holdtime: 105s, sticky: true, standby: all, drlb: off, bfd: off, host: {}}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 1, sources: [198.51.100.7, 198.51.100.8]}
timeline:
  - {at: 8.846342s, start: A}
  - {at: 29.323251s, start: C}
  - {at: 589.024477s, unreachable: {A: [198.51.100.8]}}
  - {at: 795.344308s, expect: {max-unnoticed: 70s}}
