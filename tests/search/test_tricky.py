"""Statements on which a careless argument goes wrong, with their truth worked out beforehand.

A line is a claim and its assumptions, between semicolons; `n` and `m` are integers. A line that
starts with `?` may stay undecided. No line may get the wrong verdict or upset the cross-check.
"""

import pytest

from derive.core.statement import Verdict
from derive.run.run import verify_statement

TRUE = """
x != 1 -> (x^2 - 1)/(x - 1) = x + 1
x = 0 or 1/x != 0
x > 0; 1/x > 0
x >= 0; sqrt(x) >= -1
not defined(0*(1/x)); x = 0
1/(x^2 - 2) != 0; x = floor(x)
sqrt(-x^2) = 0; x = 0
sqrt(x*y) = sqrt(-x)*sqrt(-y); x < 0; y < 0
log(x^2) = 2*log(abs(x)); x != 0
if(x = 0, 1, x/x) = 1
0^x = 0; x > 0
0^n = if(n = 0, 1, 0); n >= 0
(-1)^(2*n) = 1
(-1)^n + (-1)^(n + 1) = 0
(-2)^n*(-1/2)^n = 1
(-8)^(6/3) = 64
(-1)^(n*m) = 1; n = 2
x^n*x^m = x^(n + m); x != 0
(x^2)^(1/2) = abs(x)
(x^2)^(3/2) >= x^3
(-2)^x = 4; x = 2
floor(-x) = -ceil(x)
floor(-1/2) = -1
floor(log(8)/log(2)) = 3
floor(sqrt(2)^2) = 2
n^2 >= n
n >= 1; n > 0
diff(abs(x), x) = -1; x < 0
diff(max(x, 0), x) = 0; x < 0
diff(floor(x), x) = 0; 0 < x < 1
diff(x^n, x) = n*x^(n - 1); n >= 1
diff(x^0, x) = 0
diff(if(x > 0, x^2, -x), x) = 2*x; x > 0
at(diff(x^2, x), x=3) = 6
at(diff(x*y, x), y=x) = x
? diff(x*abs(x), x) = 2*abs(x)
? diff(if(x = 0, 0, x), x) = 1
? diff(sqrt(x^4), x) = 2*x
diff(root(y^2 - x, y, 0, 9), x) = 1/(2*sqrt(x)); 0 < x < 81
diff(sum(x^i, (i, 0, oo)), x) = 1/(1 - x)^2; -1 < x < 1
? diff(sum(x^i, (i, 0, n)), x) = n*(n + 1)/2; x = 1; n >= 0
limit(abs(x)/x, x, 0+) = 1
limit(abs(x)/x, x, 0) = -1; x < 0
? limit(floor(x), x, 1-) = 0
limit(floor(-x^2), x, 0) = -1
limit(1/x, x, 0-) = -oo
limit(1/x^2, x, 0) = oo
limit(sqrt(x), x, 0) = 0
limit(x^x, x, 0+) = 1
? limit(0^x, x, 0+) = 0
limit(if(x = 0, 5, x), x, 0) = 0
limit(sqrt(x^2 + x) + x, x, -oo) = -1/2
limit((1 + a/x)^x, x, oo) = exp(a)
limit(r^n, n, oo) = 0; -1 < r < 1
? limit(n - floor(n), n, oo) = 0
? limit(limit(x/(x + y), x, 0), y, 0+) = 0
at(limit(x*y, x, 1), y=x) = x
limit((a^x - 1)/x, x, 0) = log(a); a > 0
limit((x^a - 1)/(x - 1), x, 1) = a
limit((x^x - x)/(1 - x + log(x)), x, 1) = -2
sum(1/0, (i, 1, 0)) = 0
sum(i, (i, 5, 2)) = 0
sum(1/(i - i), (i, 1, n)) = 0; n <= 0
sum(1, (i, 1, n)) = max(n, 0)
sum(0^i, (i, 0, oo)) = 1
sum(0, (i, 0, oo)) = 0
sum(2^i - 2^i, (i, 0, oo)) = 0
sum((-1/2)^i, (i, 0, oo)) = 2/3
sum((-1)^i, (i, 0, 2*n)) = 1; n >= 0
sum(n, (n, 1, n)) = n*(n + 1)/2; n >= 0
at(sum(i*x, (i, 1, 3)), x=i) = 6*i
sum(sum(1, (j, 1, i)), (i, 1, n)) = n*(n + 1)/2; n >= 0
not defined(sum((-1)^i, (i, 0, oo)))
root((y - 1)^2, y, 0, 2) = 1
root(y*(y - 1)*(y - 2), y, 0, 3) = 1
"""
FALSE = """
0*(1/x) = 0
1/x - 1/x = 0
(1/x)^0 = 1
1/x > 0 -> x > 0
1/x != 0 or x = 0
1/(1/x) = x
max(1, 1/x) >= 1; x >= 0
1/(x^3 - x - 1) != 0
1/(exp(x) - 2) != 0
sqrt(x)^2 = x
sqrt(x^2) = x
sqrt(x*y) = sqrt(x)*sqrt(y); x*y > 0
log(x^2) = 2*log(x); x != 0
exp(log(x)) = x; x >= 0
exp(x) > 1 + x
log(x) < x - 1; x > 0
0^x = 0; x >= 0
x^n > 0; x != 0
x^n*x^(-n) = 1
(-8)^(1/3) = -2
(x^2)^(1/2) = x^(2*(1/2))
((-1)^2)^(n/2) = (-1)^n
(-1)^x*(-1)^x = 1
(x^y)^z = x^(y*z); y = 2; x != 0
r^n <= 1; r <= 1; n >= 0
r^n < 1; 0 < r < 1; n >= 0
floor(x) < x
floor(2*x) = 2*floor(x)
floor(n/2) = n/2
x^2 >= x
diff(abs(x), x) >= -1
diff(abs(x), x) = 1; x >= 0
diff(max(x, 0), x) >= 0
? diff(floor(x), x) = 0
? diff(floor(n), n) = 1
? diff(sqrt(x), x) > 0; x >= 0
diff(log(x), x) = 1/x; x != 0
diff(x/x, x) = 0
? diff(if(x >= 0, x + 1, x), x) = 1
? diff(if(x = 0, 0, x), x) = 0; x = 0
? diff(x*abs(x), x, 2) >= -2
diff(x^2, x) = 0; x = 1
? diff(x^n, x) = n*x^(n - 1); n >= 0
? diff(root(y*(y - 1) - x*(y - 1), y, 0, 2), x) = 0; -1 < x <= 0
-1/y > -1/x; x < y; x != 0; y != 0
? limit(abs(x)/x, x, 0) = 1
limit(floor(x), x, 1) = 1
? limit(floor(x), x, 1-) = 1
limit(1/x, x, 0) = oo
limit(a/x, x, 0+) = oo; a >= 0
? limit(sqrt(-x^2), x, 0) = 0
? limit(sqrt(x), x, 0-) = 0
? limit(0^x, x, 0+) = 1
limit(x^a, x, 0+) = 0; a >= 0
limit(x/(x + a), x, 0) = 0
limit(if(x = 0, 5, x), x, 0) = 5
? limit(x - floor(x), x, oo) = 0
? limit((-1)^n, n, oo) = 1
limit((1 + 1/x)^x, x, oo) = 1
limit(sqrt(x^2)/x, x, -oo) = 1
limit(1/x, x, oo) > 0
? limit(limit(x/(x + y), y, 0), x, 0+) = 0
? limit(x, x, oo) - limit(x, x, oo) = 0
limit((2^x + 1)/(x + 1), x, 0) = log(2)
limit((x^a - 1)/(x^b - 1), x, 1) = a/b
? limit((2^abs(x) - 1)/x, x, 0) = log(2)
sum(2^i, (i, 0, oo)) = -1
sum((-1)^i, (i, 0, oo)) = 1/2
sum(r^i, (i, 0, oo)) = 1/(1 - r); r < 1
sum(r^i, (i, -1, oo)) > 0; 0 <= r < 1
? sum(1/i, (i, 1, oo)) > 0
? 0*sum(1/i, (i, 1, oo)) = 0
? sum(1/i, (i, 1, oo)) - sum(1/i, (i, 1, oo)) = 0
sum(1, (i, 1, n)) = n
sum(i, (i, 1, n)) = n*(n + 1)/2
sum(1, (i, 1, x)) >= 0; x >= 1
sum(1/i, (i, 1, n)) > 0; n >= 0
sum(1/(i - 7)^2, (i, 1, n)) >= 0
sum((i - 300)/(i - 300), (i, 1, n)) = n; n >= 1
sum(r^i, (i, 0, n)) = (1 - r^(n + 1))/(1 - r); r > 0; n >= 0
root(y^2 - x, y, 0, 1) > 0; 0 < x <= 1
root(y*(y - 1)*(y - 2), y, -1, 3) = 2
root(a*y, y, -1, 1) = 0
"""
CASES = [(line, text is TRUE) for text in (TRUE, FALSE) for line in text.strip().splitlines()]


@pytest.mark.parametrize(("line", "truth"), CASES)
def test_the_verdict_is_never_wrong(statement, line, truth):
    hard = line.startswith("?")
    read = statement(*line.lstrip("? ").split(";"), integer="n m")
    result = verify_statement(read, timeout=0.5 if hard else 60)
    right = Verdict.PROVED if truth else Verdict.REFUTED
    assert not result.error
    assert result.verdict == right or (hard and result.verdict in (Verdict.CHECKED, Verdict.OPEN))
