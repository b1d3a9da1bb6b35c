name: A goodbye overtakes its router's last Hello
seed: 87623
routers:
  A: {address: 192.0.2.63, priority: 7, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: {mode: multipoint, interval: 7.5s, multiplier: 3}, host: {}}
  B: {address: 192.0.2.33, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: {mode: multipoint, interval: 7.5s, multiplier: 3}, host: {}}
  C: {address: 192.0.2.222, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: {mode: multipoint, interval: 7.5s, multiplier: 3}, host: {}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 2}
timeline:
  - {at: 0s, reorder: 19.499ms}
  - {at: 3.13ms, start: C}
  - {at: 16.14804s, start: A}
  - {at: 29.348841s, start: B}
  - {at: 165.28999s, unreachable: {C: [198.51.100.7]}}
  - {at: 220.619787s, drain: A}
  - {at: 220.620119s, stop: A}
  - {at: 361.424665s, expect: {max-needless-gap: 14.28999s}}
