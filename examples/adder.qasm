// Adds 5 to a superposition of all three-bit numbers, with a ripple of carries.
OPENQASM 2.0;
include "qelib1.inc";

gate carry c, b, a { cx a, b; cx a, c; ccx c, b, a; }
gate sum c, b, a { ccx c, b, a; cx a, c; cx c, b; }

qreg zero[1];
qreg a[3];
qreg b[4];
creg total[4];

x a[0];
x a[2];
h b[0];
h b[1];
h b[2];
carry zero[0], b[0], a[0];
carry a[0], b[1], a[1];
carry a[1], b[2], a[2];
cx a[2], b[3];
sum a[1], b[2], a[2];
sum a[0], b[1], a[1];
sum zero[0], b[0], a[0];
measure b -> total;
