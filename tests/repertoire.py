"""True identities from the standard repertoire, as `claim ; conditions`."""

_TEXT = """
Sum(binomial(a,k)*binomial(b,n-k),(k,0,n)) == binomial(a+b,n) ; 0<=a, 0<=b, 0<=n
Sum(binomial(a,k)*binomial(b,n-k),(k,0,n)) == binomial(a+b,n) ; 0<=n
Sum(binomial(x,k)*binomial(y,n-k),(k,0,n)) == binomial(x+y,n) ; 0<=n
Sum(binomial(n,k)*rf(x,k)*rf(y,n-k),(k,0,n)) == rf(x+y,n) ; 0<=n
Sum(binomial(n,k)*ff(x,k)*ff(y,n-k),(k,0,n)) == ff(x+y,n) ; 0<=n
Sum(binomial(n,k)*x**k*y**(n-k),(k,0,n)) == (x+y)**n ; 0<=n
Sum(binomial(n,k)**2,(k,0,n)) == binomial(2*n,n) ; 0<=n
Sum((-1)**k*binomial(2*n,k)**3,(k,0,2*n)) == (-1)**n*factorial(3*n)/factorial(n)**3 ; 0<=n
Sum((-1)**k*binomial(a+b,a+k)*binomial(b+c,b+k)*binomial(c+a,c+k),(k,-a,a)) == factorial(a+b+c)/(factorial(a)*factorial(b)*factorial(c)) ; 0<=a, 0<=b, 0<=c
Sum(binomial(a,k)*binomial(b,k)*binomial(a+b+c-k,a+b),(k,0,a)) == binomial(a+c,a)*binomial(b+c,b) ; 0<=a, 0<=b, 0<=c
Sum(binomial(m-r+s,k)*binomial(n+r-s,n-k)*binomial(r+k,m+n),(k,0,n)) == binomial(r,m)*binomial(s,n) ; 0<=m, 0<=n, 0<=r, 0<=s, 0<=m-r+s, 0<=n+r-s
Sum(rf(-n,k)*rf(a,k)*rf(b,k)/(factorial(k)*rf(c,k)*rf(1+a+b-c-n,k)),(k,0,n)) == rf(c-a,n)*rf(c-b,n)/(rf(c,n)*rf(c-a-b,n)) ; 0<=n, 1<=a, 1<=b, a+b+1<=c
Sum(rf(-n,k)*rf(x,k)/(factorial(k)*rf(y,k)),(k,0,n)) == rf(y-x,n)/rf(y,n) ; 0<=n, 0<y
Sum(binomial(n,k)**3,(k,0,n)) == Sum(binomial(n,k)**2*binomial(2*k,n),(k,0,n)) ; 0<=n
Sum(binomial(n,k)*binomial(n+k,k),(k,0,n)) == Sum(binomial(n,k)**2*2**k,(k,0,n)) ; 0<=n
Sum((-1)**k*binomial(2*n,k)**2,(k,0,2*n)) == (-1)**n*binomial(2*n,n) ; 0<=n
Sum(binomial(2*k,k)*binomial(2*n-2*k,n-k),(k,0,n)) == 4**n ; 0<=n
Sum(binomial(k,m),(k,0,n)) == binomial(n+1,m+1) ; 0<=m, 0<=n
Sum(binomial(r+k,k),(k,0,n)) == binomial(r+n+1,n) ; 0<=n
Sum((-1)**k*binomial(n,k),(k,0,m)) == (-1)**m*binomial(n-1,m) ; 0<=m, 0<=n
Sum(binomial(n+k,k)/2**k,(k,0,n)) == 2**n ; 0<=n
Sum(binomial(n,2*k),(k,0,n)) == 2**(n-1) ; 1<=n
Sum(binomial(2*n+1,k),(k,0,n)) == 4**n ; 0<=n
Sum(binomial(n,k)/(k+1),(k,0,n)) == (2**(n+1)-1)/(n+1) ; 0<=n
Sum((-1)**k*binomial(n,k)/(x+k),(k,0,n)) == factorial(n)/rf(x,n+1) ; 0<=n, 0<x
Sum((-1)**k*binomial(n,k)/(2*k+1),(k,0,n)) == 4**n/((2*n+1)*binomial(2*n,n)) ; 0<=n
Sum((-1)**k/binomial(n,k),(k,0,n)) == (1+(-1)**n)*(n+1)/(n+2) ; 0<=n
Sum(1/binomial(n,k),(k,0,n)) == (n+1)/2**(n+1)*Sum(2**k/k,(k,1,n+1)) ; 0<=n
Sum(binomial(n,k)*binomial(k,m),(k,m,n)) == binomial(n,m)*2**(n-m) ; 0<=m<=n
Sum(binomial(n,k)*binomial(k,m),(k,0,n)) == binomial(n,m)*2**(n-m) ; 0<=m, 0<=n
Sum(binomial(k,a)*binomial(n-k,b),(k,0,n)) == binomial(n+1,a+b+1) ; 0<=a, 0<=b, 0<=n
Sum((-1)**k*binomial(n-k,k)*4**(n-k),(k,0,n)) == (n+1)*2**n ; 0<=n
Sum(binomial(n,2*k)*binomial(2*k,k)*2**(n-2*k),(k,0,n)) == binomial(2*n,n) ; 0<=n
Sum((-1)**k*binomial(n,k)*binomial(n+k,k),(k,0,n)) == (-1)**n ; 0<=n
Sum((-1)**k*binomial(n+k,2*k)*binomial(2*k,k)/(k+1),(k,0,n)) == 0 ; 1<=n
Sum(binomial(2*k,k)/(k+1)*binomial(2*n-2*k,n-k)/(n-k+1),(k,0,n)) == binomial(2*n+2,n+1)/(n+2) ; 0<=n
Sum(binomial(n,k)*binomial(n,k-1)/n,(k,1,n)) == binomial(2*n,n)/(n+1) ; 1<=n
Sum(k*binomial(n,k)**2,(k,0,n)) == n*binomial(2*n-1,n-1) ; 0<=n
Sum(k**2*binomial(n,k),(k,0,n)) == n*(n+1)*2**(n-2) ; 0<=n
Sum(binomial(n,k),(k,0,oo)) == 2**n ; 0<=n
Sum(binomial(n,k)*binomial(m,r-k),(k,-oo,oo)) == binomial(n+m,r) ; 0<=n, 0<=m
Sum(binomial(n,k)**2*binomial(m+2*n-k,2*n),(k,0,n)) == binomial(m+n,n)**2 ; 0<=n, 0<=m
Sum((-1)**k*binomial(n,k)*binomial(x-k,m),(k,0,n)) == binomial(x-n,m-n) ; 0<=n, 0<=m
Sum((-1)**k*binomial(n,k)*k**3,(k,0,n)) == 0 ; 4<=n
Sum(binomial(2*k,k)/4**k,(k,0,n)) == (2*n+1)*binomial(2*n,n)/4**n ; 0<=n
Sum(k*factorial(k),(k,0,n)) == factorial(n+1)-1 ; 0<=n
Sum(k**3,(k,1,n)) == Sum(k,(k,1,n))**2 ; 0<=n
Sum(x**k,(k,0,n)) == (1-x**(n+1))/(1-x) ; 0<=n, x!=1
Sum(k*x**k,(k,0,oo)) == x/(1-x)**2 ; -1<x<1
Sum(binomial(1000,k),(k,0,1000)) == 2**1000 ;
Sum(harmonic(k),(k,1,n)) == (n+1)*harmonic(n)-n ; 0<=n
Sum(1/k,(k,1,n)) == harmonic(n) ; 0<=n
Sum(harmonic(k)**2,(k,1,n)) == (n+1)*harmonic(n)**2-(2*n+1)*harmonic(n)+2*n ; 0<=n
Sum((-1)**(k+1)*binomial(n,k)/k,(k,1,n)) == harmonic(n) ; 0<=n
Sum((-1)**(k+1)/k,(k,1,2*n)) == harmonic(2*n)-harmonic(n) ; 0<=n
Sum(binomial(k,m)*harmonic(k),(k,0,n-1)) == binomial(n,m+1)*(harmonic(n)-1/(m+1)) ; 0<=m, 0<=n
Sum(binomial(n,k)**2*harmonic(k),(k,0,n)) == binomial(2*n,n)*(2*harmonic(n)-harmonic(2*n)) ; 0<=n
Sum((-1)**k*binomial(n,k)*harmonic(k),(k,0,n)) == -1/n ; 1<=n
2*Sum(harmonic(k)/k,(k,1,n)) == harmonic(n)**2+Sum(1/k**2,(k,1,n)) ; 0<=n
Sum(Sum(binomial(n,k)*binomial(k,j),(j,0,k)),(k,0,n)) == 3**n ; 0<=n
Sum(Sum(1/j,(j,1,k)),(k,1,n)) == (n+1)*harmonic(n)-n ; 0<=n
binomial(-1/2,n) == (-1/4)**n*binomial(2*n,n) ; 0<=n
binomial(x,k) == (-1)**k*binomial(k-x-1,k) ; 0<=k
binomial(n,k) == binomial(n-1,k)+binomial(n-1,k-1) ;
k*binomial(n,k) == n*binomial(n-1,k-1) ;
binomial(n,m)*binomial(m,k) == binomial(n,k)*binomial(n-k,m-k) ;
rf(x,2*n) == 4**n*rf(x/2,n)*rf((x+1)/2,n) ; 0<=n
Sum(k*Bi(k,n,p),(k,0,n)) == n*p ; 0<=n, 0<=p<=1
Sum((k-n*p)**2*Bi(k,n,p),(k,0,n)) == n*p*(1-p) ; 0<=n, 0<=p<=1
Sum((k-n*p)**3*Bi(k,n,p),(k,0,n)) == n*p*(1-p)*(1-2*p) ; 0<=n, 0<p<1
Sum(Bi(k,n,p)/(k+1),(k,0,n)) == (1-(1-p)**(n+1))/((n+1)*p) ; 0<=n, 0<p<1
Sum(Bi(k,n,p)*Bi(j,k,q),(k,0,n)) == Bi(j,n,p*q) ; 0<=j<=n, 0<p<1, 0<q<1
Sum(Bi(k,n,p)*Bi(r-k,m,p),(k,0,r)) == Bi(r,n+m,p) ; 0<=n, 0<=m, 0<=r, 0<p<1
Sum(Bi(k,n,1/2),(k,0,n)) == 1 ; 0<=n
Sum(k*HG(k,n,M,N),(k,0,n)) == n*M/N ; 0<=n<=N, 0<=M<=N, 1<=N
Sum(k*(k-1)*HG(k,n,M,N),(k,0,n)) == n*(n-1)*M*(M-1)/(N*(N-1)) ; 0<=n<=N, 0<=M<=N, 2<=N
Sum(HG(r,n,M,N)*Bi(M,N,p),(M,0,N)) == Bi(r,n,p) ; 0<=r<=n<=N, 0<p<1
Sum(binomial(k+r-1,k)*p**r*(1-p)**k,(k,0,oo)) == 1 ; 1<=r, 0<p<1
Sum(k*binomial(k+r-1,k)*p**r*(1-p)**k,(k,0,oo)) == r*(1-p)/p ; 1<=r, 0<p<=1
Sum(k**2*p*(1-p)**(k-1),(k,1,oo)) == (2-p)/p**2 ; 0<p<1
Sum(binomial(k+r-1,k)*p**r*(1-p)**k*q**k,(k,0,oo)) == (p/(1-(1-p)*q))**r ; 1<=r, 0<p<1, 0<q<1
Sum(binomial(k+r-1,k)*p**r*(1-p)**k,(k,0,m)) == Sum(Bi(j,m+r,p),(j,r,m+r)) ; 1<=r, 0<=m, 0<p<1
Sum(Bi(k,n,p),(k,0,r)) == Sum(Bi(k,n,1-p),(k,n-r,n)) ; 0<=r<=n, 0<p<1
Sum(Bi(k,n,p),(k,0,r)) + Sum(Bi(k,n,p),(k,r+1,n)) == 1 ; 0<=r<=n, 0<p<1
Sum(binomial(n,k)*rf(a,k)*rf(b,n-k)/rf(a+b,n),(k,0,n)) == 1 ; 0<=n, 1<=a, 1<=b
Sum(k*binomial(n,k)*rf(x,k)*rf(y,n-k)/rf(x+y,n),(k,0,n)) == n*x/(x+y) ; 0<=n, 0<x, 0<y
Sum(binomial(k+r-1,k)*binomial(N-r-k,K-k),(k,0,K)) == binomial(N,K) ; 1<=r, 0<=K, r+K<=N
Sum(rf(a,k)*rf(b,k)/(rf(c,k)*factorial(k)),(k,0,oo)) == factorial(c-1)*factorial(c-a-b-1)/(factorial(c-a-1)*factorial(c-b-1)) ; 1<=a, 1<=b, a+b+1<=c
Sum(k*x**k/factorial(k),(k,0,oo)) == x*Sum(x**k/factorial(k),(k,0,oo)) ;
Sum(1/binomial(n+k,k),(k,0,oo)) == n/(n-1) ; 2<=n
Sum(1/(k*(k+m)),(k,1,oo)) == harmonic(m)/m ; 1<=m
Sum(k/factorial(k+1),(k,1,oo)) == 1 ;
Sum(binomial(2*k,k)/((k+1)*4**k),(k,0,oo)) == 2 ;
Sum((-1)**k*(2*k+1)/(k*(k+1)),(k,1,oo)) == -1 ;
Sum(harmonic(k)/((k+1)*(k+2)),(k,1,oo)) == 1 ;
Sum(binomial(n,r)/2**n,(n,0,oo)) == 2 ; 0<=r
Integral(x*Bi(r,n,x),(x,0,1)) == (r+1)/((n+1)*(n+2)) ; 0<=r<=n
Integral((1-x**2)**n,(x,0,1)) == 4**n*factorial(n)**2/factorial(2*n+1) ; 0<=n
Integral(x**n,(x,0,y)) == y**(n+1)/(n+1) ; 0<=n
Integral((x-p)**a*(q-x)**b,(x,p,q)) == (q-p)**(a+b+1)*factorial(a)*factorial(b)/factorial(a+b+1) ; 0<=a, 0<=b, p<q
r*binomial(n,r)*Integral(x**(r-1)*(1-x)**(n-r),(x,0,p)) == Sum(Bi(k,n,p),(k,r,n)) ; 1<=r<=n, 0<=p<=1
Integral(Bi(r,n,x)*Bi(s,m,x),(x,0,1)) == binomial(n,r)*binomial(m,s)/((n+m+1)*binomial(n+m,r+s)) ; 0<=r<=n, 0<=s<=m
Integral(x**a/(1+x)**(a+b+2),(x,0,oo)) == factorial(a)*factorial(b)/factorial(a+b+1) ; 0<=a, 0<=b
Integral(Sum(x**k,(k,0,n-1)),(x,0,1)) == harmonic(n) ; 0<=n
Integral(x**a*(1-x)**b,(x,0,1)) == Sum((-1)**k*binomial(b,k)/(a+k+1),(k,0,b)) ; 0<=a, 0<=b
Integral(Bi(r,n,x),(x,0,p)) + Integral(Bi(r,n,x),(x,p,1)) == 1/(n+1) ; 0<=r<=n, 0<p<1
Sum(binomial(n,k)*binomial(n+k,k)*Sum(binomial(k,j)**3,(j,0,k)),(k,0,n)) == Sum(binomial(n,k)**2*binomial(n+k,k)**2,(k,0,n)) ; 0<=n<=6
Sum(Bi(r,n,p),(n,0,oo)) == 1/p ; 0<=r, 0<p<=1
Sum(binomial(n-k,k),(k,0,n)) + Sum(binomial(n+1-k,k),(k,0,n+1)) == Sum(binomial(n+2-k,k),(k,0,n+2)) ; 0<=n
Sum((k-n*p)*Bi(k,n,p),(k,m,n)) == m*(1-p)*Bi(m,n,p) ; 0<=m<=n, 0<p<1
Sum(binomial(n,k)*(-1)**k*binomial(2*k,k)/2**k,(k,0,n)) == 0 ; n==2*m+1, 0<=m
Sum(rf(x,k)/rf(y,k),(k,0,oo)) == (y-1)/(y-x-1) ; 0<x, x+1<y
Sum(rf(-n,k)*rf(x,k)*rf(y,k)/(factorial(k)*rf(p,k)*rf(1+x+y-p-n,k)),(k,0,n)) == rf(p-x,n)*rf(p-y,n)/(rf(p,n)*rf(p-x-y,n)) ; 0<=n, 0<x, 0<y, x+y<p
Sum(binomial(n,k)*rf(x,k)*rf(y,k)*rf(p-x-y,n-k)*rf(p+k,n-k),(k,0,n)) == rf(p-x,n)*rf(p-y,n) ; 0<=n
Sum(binomial(m,k)*binomial(n,k)*binomial(x+m+n-k,m+n),(k,0,n)) == binomial(x+m,m)*binomial(x+n,n) ; 0<=m, 0<=n
Sum((-1)**k*binomial(2*a,a+k)*binomial(2*b,b+k)*binomial(2*c,c+k),(k,-a,a)) == factorial(a+b+c)*factorial(2*a)*factorial(2*b)*factorial(2*c)/(factorial(a+b)*factorial(b+c)*factorial(a+c)*factorial(a)*factorial(b)*factorial(c)) ; 0<=a, 0<=b, 0<=c
Sum((-1)**k*binomial(2*n,n+k)**3,(k,-n,n)) == factorial(3*n)/factorial(n)**3 ; 0<=n
Sum(binomial(n,k)*binomial(m,k),(k,0,n)) == binomial(n+m,n) ; 0<=n, 0<=m
Sum(binomial(l,m+k)*binomial(s+k,n)*(-1)**k,(k,-m,l-m)) == (-1)**(l+m)*binomial(s-m,n-l) ; 0<=l, 0<=m, 0<=n, 0<=s
Sum(binomial(n,k)/binomial(m,k),(k,0,n)) == (m+1)/(m+1-n) ; 0<=n<=m
Sum(binomial(m+r,k)*x**k*y**(m-k),(k,0,m)) == Sum(binomial(-r,k)*(-x)**k*(x+y)**(m-k),(k,0,m)) ; 0<=m, 0<=r
Sum(binomial(n,k)*binomial(m,k)*2**k,(k,0,n)) == Sum(binomial(n,k)*binomial(m+k,n),(k,0,n)) ; 0<=n, 0<=m
Sum(binomial(n,k)**2*x**k,(k,0,n)) == Sum(binomial(n,k)*binomial(n+k,k)*x**k*(1-x)**(n-k),(k,0,n)) ; 0<=n
Sum((-1)**k*binomial(n-k,k)*2**(n-2*k),(k,0,n)) == n+1 ; 0<=n
Sum((-1)**k*binomial(n,k)*binomial(2*n-2*k,n),(k,0,n)) == 2**n ; 0<=n
Sum((-1)**k*binomial(n,k)*binomial(3*k,n),(k,0,n)) == (-3)**n ; 0<=n
Sum(binomial(2*n,2*k),(k,0,n)) == 2**(2*n-1) ; 1<=n
Sum(binomial(2*n,k),(k,0,n)) == 2**(2*n-1)+binomial(2*n,n)/2 ; 0<=n
Sum(k*binomial(2*n,n+k),(k,0,n)) == n*binomial(2*n,n)/2 ; 0<=n
Sum((-1)**k*binomial(n,k)**2,(k,0,n)) == 0 ; n==2*m+1, 0<=m
Sum(binomial(n,3*k),(k,0,n))+Sum(binomial(n,3*k+1),(k,0,n))+Sum(binomial(n,3*k+2),(k,0,n)) == 2**n ; 0<=n
Sum(binomial(n-2*k,k),(k,0,n)) - Sum(binomial(n-2*k,k),(k,0,n-1)) == binomial(-n,n) ; 0<=n
Sum(Sum(binomial(n,k)*binomial(n-k,j)*x**k*y**j,(j,0,n-k)),(k,0,n)) == (1+x+y)**n ; 0<=n
Sum(Sum(j*k,(j,1,k)),(k,1,n)) == n*(n+1)*(n+2)*(3*n+1)/24 ; 0<=n
Sum(Sum(binomial(k,j),(k,j,n)),(j,0,n)) == 2**(n+1)-1 ; 0<=n
Sum(binomial(n+k,k)*(p**(n+1)*(1-p)**k+(1-p)**(n+1)*p**k),(k,0,n)) == 1 ; 0<=n, 0<p<1
Sum(binomial(2*n-k,n)*2**k,(k,0,n)) == 4**n ; 0<=n
Sum(binomial(r+k-1,k)*rf(a,r)*rf(b,k)/rf(a+b,r+k),(k,0,oo)) == 1 ; 1<=r, 1<=a, 1<=b
Sum(binomial(r+k-1,k)*rf(x,r)*rf(y,k)/rf(x+y,r+k),(k,0,oo)) == 1 ; 1<=r, 0<x, 0<y
Sum((k-r*(1-p)/p)**2*binomial(k+r-1,k)*p**r*(1-p)**k,(k,0,oo)) == r*(1-p)/p**2 ; 1<=r, 0<p<1
Sum(Bi(k,n,p),(k,r,n)) == Sum(binomial(j-1,r-1)*p**r*(1-p)**(j-r),(j,r,n)) ; 1<=r<=n, 0<=p<=1
Sum(Bi(k,n,p),(k,0,r-1)) == Sum(binomial(j-1,r-1)*p**r*(1-p)**(j-r),(j,n+1,oo)) ; 1<=r<=n, 0<p<1
Sum(HG(k,n,M,N),(k,0,r)) == Sum(HG(k,n,N-M,N),(k,n-r,n)) ; 0<=r<=n<=N, 0<=M<=N
Sum(HG(k,n,M,N),(k,0,r)) == Sum(HG(k,M,n,N),(k,0,r)) ; 0<=r, 0<=n<=N, 0<=M<=N
Sum(HG(k,n,M,N)/(k+1),(k,0,n)) == (N+1)/((M+1)*(n+1))*(1-HG(0,n+1,M+1,N+1)) ; 0<=n<=N, 0<=M<=N
Sum(x**k/factorial(k)*y**(n-k)/factorial(n-k),(k,0,n)) == (x+y)**n/factorial(n) ; 0<=n
Sum(x**k/factorial(k)*Bi(j,k,p),(k,j,oo)) == (x*p)**j/factorial(j)*Sum((x*(1-p))**k/factorial(k),(k,0,oo)) ; 0<=j, 0<p<1
Sum(Bi(k,n,p)*x**k,(k,0,n)) == (1-p+p*x)**n ; 0<=n
Sum(Bi(k,n,M/N)*k,(k,0,n)) == n*M/N ; 0<=n, 0<=M<=N, 1<=N
Sum(k**4,(k,a,b)) == Sum(k**4,(k,-b,-a)) ;
Sum(1/((2*k-1)*(2*k+1)),(k,1,oo)) == 1/2 ;
Sum(1/(k*(k+1)*(k+2)),(k,1,n)) == n*(n+3)/(4*(n+1)*(n+2)) ; 0<=n
Sum((2*k+1)/(k**2*(k+1)**2),(k,1,oo)) == 1 ;
Sum(k/(k**4+k**2+1),(k,0,oo)) == 1/2 ;
Sum(binomial(n,k)*harmonic(k),(k,0,n)) == 2**n*(harmonic(n)-Sum(1/(k*2**k),(k,1,n))) ; 0<=n
Sum(1/(k*(n+1-k)),(k,1,n)) == 2*harmonic(n)/(n+1) ; 0<=n
Sum(k*harmonic(k),(k,1,n)) == n*(n+1)/2*harmonic(n)-n*(n-1)/4 ; 0<=n
Integral(x**(2*n+1),(x,-1,1)) == 0 ; 0<=n
Integral(x**(a-1)*(1-x)**(b-1),(x,0,p)) + Integral(x**(b-1)*(1-x)**(a-1),(x,0,1-p)) == factorial(a-1)*factorial(b-1)/factorial(a+b-1) ; 1<=a, 1<=b, 0<=p<=1
Integral(Sum(Bi(k,n,x),(k,r,n)),(x,0,1)) == (n-r+1)/(n+1) ; 0<=r<=n
Integral((x-(r+1)/(n+2))**2*(n+1)*Bi(r,n,x),(x,0,1)) == (r+1)*(n-r+1)/((n+2)**2*(n+3)) ; 0<=r<=n
Sum(binomial(x,k)*binomial(-x,n-k),(k,0,n)) == 0 ; 1<=n
Sum(binomial(n,k)*(-1)**k*x/(x+k),(k,0,n)) == 1/binomial(x+n,n) ; 0<=n, 0<x
Sum(binomial(n,k)*(-1)**k*m/(m+k),(k,0,n)) == 1/binomial(m+n,n) ; 0<=n, 0<m
Sum(binomial(2*k,k)*binomial(2*n-2*k,n-k)/(2*k-1),(k,0,n)) == 0 ; 1<=n
Sum(binomial(4*n+1,2*n-2*k)*binomial(k+n,n),(k,0,n)) == 4**n*binomial(3*n,n) ; 0<=n
Sum(binomial(n,k)**4*(n-2*k),(k,0,n)) == 0 ; 0<=n
Sum((-1)**k*binomial(n,k)*ff(k,m),(k,0,n)) == 0 ; 0<=m<n
Sum(Bi(k,n,p)*ff(k,m),(k,0,n)) == ff(n,m)*p**m ; 0<=m, 0<=n, 0<p<1
Sum(HG(k,n,M,N)*ff(k,m),(k,0,n)) == ff(n,m)*ff(M,m)/ff(N,m) ; 0<=m<=N, 0<=n<=N, 0<=M<=N
"""

TRUE = [
    (claim.strip(), [c.strip() for c in conditions.split(",") if c.strip()])
    for claim, conditions in (line.split(";") for line in _TEXT.strip().splitlines())
]
