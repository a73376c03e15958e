"""Sums that `derive` must work out: the term and range, and the conditions."""

SUMS = [
    line.split(" | ")
    for line in """\
Sum(k*2**k,(k,0,n)) | 0 <= n
Sum(k**2*3**k,(k,1,n)) | 0 <= n
Sum((2*k+1)*(-2)**k,(k,a,b)) | a <= b
Sum(k**3/2**k,(k,0,oo)) | 0 <= n
Sum(k*x**k,(k,0,n)) | 0 <= n; x != 1
Sum(k**2*x**k,(k,1,oo)) | -1 < x < 1
Sum(k*x**(k-1),(k,1,n)) | 0 <= n; x < 1
Sum(k*p*(1-p)**(k-1),(k,1,oo)) | 0 < p < 1
Sum((-1)**k*k**2,(k,0,n)) | 0 <= n
Sum((n-k)*2**k,(k,0,n)) | 0 <= n
Sum(k*2**(n-k),(k,0,n)) | 0 <= n
Sum(k*2**k+k**2,(k,0,n)) | 0 <= n
Sum(k*3**k,(k,1,10)) | 0 <= n
Sum(1,(k,a,b)) | a <= b
Sum(k,(k,1,n)) | 0 <= n
Sum(k**4,(k,1,n)) | 0 <= n
Sum(k*(n-k),(k,0,n)) | 0 <= n
Sum(ff(k,3),(k,0,n)) | 0 <= n
Sum(ff(k,m),(k,0,n)) | 0 <= n; 0 <= m
Sum(rf(k,3),(k,1,n)) | 0 <= n
Sum(ff(k,2)*2**k,(k,0,n)) | 0 <= n
Sum(ff(k,3)*(1/3)**k,(k,0,oo)) | 0 <= n
Sum(k*ff(k,2),(k,0,n)) | 0 <= n
Sum(ff(k,-2),(k,0,oo)) | 0 <= n
Sum(ff(k,-1),(k,0,n)) | 0 <= n
Sum(k*ff(k,-3),(k,0,n)) | 0 <= n
Sum(ff(k,2)*ff(k,-4),(k,0,oo)) | 0 <= n
Sum(ff(k,-m),(k,0,oo)) | 2 <= m
Sum(1/(k*(k+1)),(k,1,n)) | 0 <= n
Sum(1/(k*(k+2)),(k,1,oo)) | 0 <= n
Sum(1/(4*k**2-1),(k,1,n)) | 0 <= n
Sum((2*k+1)/(k**2*(k+1)**2),(k,1,oo)) | 0 <= n
Sum(k/((k+1)*(k+2)),(k,0,n)) | 0 <= n
Sum(k*2**k/((k+1)*(k+2)),(k,0,n)) | 0 <= n
Sum((-1)**k*k/(4*k**2-1),(k,1,n)) | 0 <= n
Sum(k*factorial(k),(k,0,n)) | 0 <= n
Sum(k/factorial(k+1),(k,0,oo)) | 0 <= n
Sum(harmonic(k),(k,1,n)) | 0 <= n
Sum(harmonic(k),(k,0,n)) | 0 <= n
Sum(k*harmonic(k),(k,0,n-1)) | 0 <= n
Sum(k**2*harmonic(k),(k,1,n)) | 1 <= n
Sum((2*k+1)*harmonic(k+1),(k,0,n)) | 0 <= n
Sum(k*harmonic(n-k),(k,0,n)) | 0 <= n
Sum(k*harmonic(2*k),(k,1,n)) | 0 <= n
Sum(1/(2*k-1),(k,1,n)) | 0 <= n
Sum(harmonic(k)**2,(k,1,n)) | 1 <= n
Sum(k*harmonic(k)**2,(k,1,n)) | 1 <= n
Sum(ff(k,2)*harmonic(k),(k,1,n)) | 1 <= n
Sum(harmonic(k)/((k+1)*(k+2)),(k,0,n)) | 0 <= n
Sum(harmonic(k)*ff(k,-3),(k,1,oo)) | 0 <= n
Sum(binomial(k,m)*harmonic(k),(k,1,n)) | 1 <= n; 0 <= m
Sum(binomial(k,2)*harmonic(k),(k,0,n)) | 0 <= n
Sum(binomial(k,m),(k,0,n)) | 0 <= n; 0 <= m
Sum(binomial(m+k,k),(k,0,n)) | 0 <= n; 0 <= m
Sum(k*binomial(k,m),(k,m,n)) | 0 <= m <= n
Sum(k**2*binomial(k,3),(k,0,n)) | 0 <= n
Sum(k*binomial(n-k,m),(k,0,n)) | 0 <= m <= n
Sum(binomial(k,2)*2**k,(k,0,n)) | 0 <= n
Sum((-1)**k*binomial(n,k),(k,0,m)) | 0 <= m; 1 <= n
Sum((-1)**k*k*binomial(n,k),(k,0,m)) | 0 <= m; 2 <= n
Sum((-1)**k*k*binomial(n,k),(k,0,n)) | 0 <= n
Sum((-1)**k*k**2*binomial(n,k),(k,0,n)) | 3 <= n
Sum((-1)**k*binomial(n,k)/(k+1),(k,0,n)) | 0 <= n
Sum((-1)**k*binomial(n,k)*harmonic(k),(k,0,n)) | 1 <= n
Sum(k*binomial(n,k),(k,0,n)) | 0 <= n
Sum(k**2*binomial(n,k)*2**k,(k,1,n)) | 0 <= n
Sum(k*Bi(k,n,p),(k,0,n)) | 0 <= n; 0 < p < 1
Sum(k*binomial(2*k,k)/4**k,(k,0,n)) | 0 <= n
Sum(1/binomial(k,m),(k,m,oo)) | 2 <= m
Sum(binomial(k+r,r)*x**k,(k,0,oo)) | 0 <= r; 0 < x < 1
Sum(ff(k,m)/2**k,(k,m,oo)) | 0 <= m
Sum(binomial(k,a)*binomial(n-k,b),(k,0,n)) | 0 <= a; 0 <= b; a + b <= n
Sum(Bi(r,n,p),(n,r,oo)) | 0 <= r; 0 < p < 1
Sum((M+1)/((N+2)*(N+1)),(N,M,oo)) | 0 <= M
Sum((M+1)/((N+2)*(N+1))*HG(r,n,M,N),(N,M+n-r,oo)) | 0 <= r <= n; r <= M
Sum(ff(N-M,n-r)/ff(N+2,n+2),(N,M+n-r,oo)) | 0 <= r <= n; r <= M
Sum((n+1)*(M+1)/((h+2)*(h+1))*HG(r,n,M,h),(h,N,oo)) | 0 <= r <= n; r <= M; M + n - r <= N
Integral(x**a*(1-x)**b,(x,0,1)) | 0 <= a; 0 <= b
Integral(Bi(r,n,p),(p,0,1)) | 0 <= r <= n
Integral(x*(1-x)**n,(x,0,1)) | 0 <= n""".splitlines()
]
