name: With 10% of control packets lost, planned changes duplicate for two seconds at most
# No duplicate is reported, so only the routers' own words can end one. No neighbour expires.
defaults: {sticky: false, holdtime: 315s, host: {duplicate-reports: never}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
  C: {address: 192.0.2.3, priority: 10}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 1000}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {converged: true}}
  - {at: 200s, loss: 0.1}
  - {at: 201s, drain: A}
  - {at: 240s, drain: B}
  - {at: 280s, resume: B}
  - {at: 320s, resume: A}
  - {at: 360s, priority: {C: 40}}
  - {at: 400s, priority: {B: 50}}
  - {at: 440s, loss: 0}
  - {at: 480s, expect: {forwarding: {B: 1000}, max-gap: 0s, max-register-gap: 0s, max-overlap: 2s}}
