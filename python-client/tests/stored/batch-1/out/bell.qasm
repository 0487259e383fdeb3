OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[2];
rz(pi/2) q[0];
sx q[0];
rz(pi/2) q[0];
cx q[0],q[1];
measure q[0] -> c[0];
measure q[1] -> c[1];
// initial_layout: [0, 1]
// final_layout: [0, 1]
