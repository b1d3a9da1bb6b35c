name: A group is claimed again on a slow plane, beside a claim to its source
seed: 22666
routers:
  A: {address: 192.0.2.119, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: off, host: {spt-switch: true, plane-rate: 200}}
  B: {address: 192.0.2.209, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: off, host: {duplicate-reports: 3s, plane-rate: 200}}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 1, sources: [198.51.100.7, 198.51.100.8]}
timeline:
  - {at: 20.62823s, start: B}
  - {at: 22.568559s, start: A}
  - {at: 151s, expect: {max-needless-gap: 9.095s, max-abandoned: 0, max-own-overlap: 95ms, max-unnoticed: 70s}}
  - {at: 171.68195s, unreachable: {A: [198.51.100.8]}}
  - {at: 207.480624s, expect: {max-needless-gap: 9.095s, max-abandoned: 0, max-own-overlap: 95ms, max-unnoticed: 70s}}
  - {at: 207.942308s, link: {A: down}}
  - {at: 207.943222s, link: {A: up}}
  - {at: 209.969634s, downstream: {via: A}}
  - {at: 366.873462s, expect: {max-needless-gap: 114.095s, max-abandoned: 0, max-own-overlap: 95ms, max-unnoticed: 70s}}
  - {at: 421.499897s, expect: {max-needless-gap: 9.095s, max-abandoned: 0, max-own-overlap: 95ms, max-unnoticed: 70s}}
