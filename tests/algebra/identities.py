"""Textbook identities, each with the most sums and integrals, and symbols, that may be left.

They are true for the engine by its moves alone; none is written into it.
"""

from sympy.utilities.lambdify import implemented_function

import racahpy as rp

WHOLE = "l l1 l2 l3 l4 L n"
FOREIGN = implemented_function("F", lambda x: 1 / (3 + x * x))

# name: (text, sums and integrals, symbols)
IDENTITIES = {
    "3j with a zero": ("ThreeJ(0, a, b, p, q, r)", 0, 0),
    "6j with a zero": ("SixJ(0, a, b, c, d, e)", 0, 0),
    "9j with a zero": ("NineJ(a, 0, b, c, d, e, f, g, h)", 0, 1),
    "9j with two zeros": ("NineJ(0, a, b, c, 0, d, e, f, g)", 0, 0),
    "3j forms cancel": ("ThreeJ(a,b,c,p,q,r) - (-1)^(a+b+c)*ThreeJ(c,a,b,-r,-p,-q)", 0, 0),
    "6j forms collect": ("SixJ(a,b,c,d,e,f) + 2*SixJ(e,d,c,b,a,f)", 0, 1),
    "9j with equal rows": ("NineJ(l1,l2,l3,l1,l2,l3,2*l,2*L,2*n+1)", 0, 0),
    "stretched coefficient": ("ClebschGordan(a,a,b,b,a+b,a+b)", 0, 0),
    "spin one half": ("ClebschGordan(j,m,1/2,1/2,j+1/2,m+1/2)", 0, 0),
    "3j orthogonality": ("RacahSum(ThreeJ(a,b,c,p,q,r)*ThreeJ(a,b,d,p,q,s), p, q)", 0, 0),
    "3j norm": ("RacahSum(ThreeJ(a,b,c,p,q,r)^2, p, q, r)", 0, 0),
    "3j completeness": ("RacahSum((2*x+1)*ThreeJ(a,b,x,p,q,m)*ThreeJ(a,b,x,r,s,m), x, m)", 0, 0),
    "as in a book": ("Sum(CG(a,m,b,M-m,c,M)*CG(a,m,b,M-m,d,M), (m,-a,a))", 0, 0),
    "turned orthogonality": ("RacahSum(CG(a,p,b,q,c,r)*CG(a,p,d,s,c,r), p, r)", 0, 0),
    "limits of a triad": ("Sum(CG(a,p,b,q,x,p+q)^2, (x, Abs(a-b), a+b))", 0, 0),
    "tadpole": ("RacahSum((-1)^(a-m)*ThreeJ(a,a,c,m,-m,0), m)", 0, 0),
    "trace of a tensor": ("RacahSum(CG(a,m,c,0,a,m), m)", 0, 0),
    "mean projection": ("RacahSum(m*CG(a,m,b,M-m,c,M)*CG(a,m,b,M-m,c,M), m)", 0, 1),
    "triangle": (
        "RacahSum((-1)^(d+e+f+u+v+w)*ThreeJ(a,e,f,p,v,-w)*ThreeJ(d,b,f,-u,q,w)"
        "*ThreeJ(d,e,c,u,-v,r), u, v, w)",
        0,
        2,
    ),
    "recoupling of three": (
        "RacahSum(CG(a,p,b,q,e,p+q)*CG(e,p+q,c,M-p-q,J,M)*CG(b,q,c,M-p-q,f,M-p)"
        "*CG(a,p,f,M-p,J,M), p, q)",
        0,
        1,
    ),
    "LS to jj": (
        "RacahSum(CG(a,p,b,q,e,u)*CG(c,r,d,s,f,v)*CG(e,u,f,v,J,M)*CG(a,p,c,r,g,w)"
        "*CG(b,q,d,s,h,z)*CG(g,w,h,z,J,M), p, q, r, s, u, v, w, z)",
        0,
        1,
    ),
    "3j pair recoupled": (
        "RacahSum((-1)^(x-m)*(2*x+1)*SixJ(a,b,c,d,e,x)*ThreeJ(a,e,x,p,s,-m)"
        "*ThreeJ(x,d,b,m,r,q), x, m)",
        0,
        2,
    ),
    "numbers among symbols": ("RacahSum(CG(1,m,j,M-m,J,M)*CG(j,M-m,1,m,K,M), m)", 0, 0),
    "6j orthogonality": ("RacahSum((2*x+1)*SixJ(a,b,x,c,d,e)*SixJ(c,d,x,a,b,f), x)", 0, 0),
    "Racah's rule": ("RacahSum((-1)^(x+e+f)*(2*x+1)*SixJ(a,b,x,c,d,e)*SixJ(a,b,x,d,c,f), x)", 0, 1),
    "Biedenharn-Elliott": (
        "RacahSum((-1)^(x+a+b+c+d+e+f+g+h+j)*(2*x+1)*SixJ(a,b,x,c,d,g)*SixJ(c,d,x,e,f,h)"
        "*SixJ(e,f,x,b,a,j), x)",
        0,
        2,
    ),
    "one 6j": ("RacahSum((2*x+1)*SixJ(a,b,x,a,b,c), x)", 0, 0),
    "one 6j with a sign": ("RacahSum((-1)^(a+b+x)*(2*x+1)*SixJ(a,b,x,b,a,c), x)", 0, 0),
    "three 6j are a 9j": (
        "RacahSum((-1)^(2*x)*(2*x+1)*SixJ(a,b,c,f,j,x)*SixJ(d,e,f,b,x,h)*SixJ(g,h,j,x,a,d), x)",
        0,
        1,
    ),
    "9j orthogonality": (
        "RacahSum((2*x+1)*(2*y+1)*NineJ(a,b,x,c,d,y,e,f,j)*NineJ(a,b,x,c,d,y,g,h,j), x, y)",
        0,
        0,
    ),
    "9j with a 6j": ("RacahSum((2*x+1)*NineJ(a,b,x,c,d,e,f,g,h)*SixJ(a,b,x,e,h,j), x)", 0, 2),
    "one 9j": ("RacahSum((2*x+1)*NineJ(a,b,e,c,d,f,e,f,x), x)", 0, 0),
    "two 9j are one": (
        "RacahSum((-1)^(2*b+y+f+h)*(2*x+1)*(2*y+1)*NineJ(a,b,e,c,d,f,x,y,j)"
        "*NineJ(a,c,x,d,b,y,g,h,j), x, y)",
        0,
        1,
    ),
    "nested with a foreign factor": (
        "RacahSum(F(y)*(2*y+1)*RacahSum((2*x+1)*SixJ(a,b,x,c,d,y)*SixJ(a,b,x,c,d,e), x), y)",
        0,
        0,
    ),
    "d at pi": ("SmallD(j,m,k,pi)", 0, 0),
    "d reflected": ("SmallD(j,m,k,pi-beta) - (-1)^(j+m)*SmallD(j,m,-k,beta)", 0, 0),
    "a full turn": (
        "WignerD(j,m,k,alpha+2*pi,beta,gamma) - (-1)^(2*j)*WignerD(j,m,k,alpha,beta,gamma)",
        0,
        0,
    ),
    "parity of Y": ("Ylm(l,m,pi-theta,phi+pi) + Ylm(l,m,theta,phi)", 0, 1),
    "unitarity": (
        "RacahSum(conjugate(WignerD(j,m,p,alpha,beta,gamma))*WignerD(j,m,q,alpha,beta,gamma), m)",
        0,
        0,
    ),
    "addition of d": ("RacahSum(SmallD(j,p,m,beta)*SmallD(j,q,m,theta), m)", 0, 1),
    "three d in a row": (
        "RacahSum(SmallD(j,p,m,beta)*SmallD(j,m,k,theta)*SmallD(j,k,q,phi), m, k)",
        0,
        1,
    ),
    "Clebsch-Gordan series": (
        "RacahSum(CG(a,p,b,q,x,p+q)*CG(a,r,b,s,x,r+s)*WignerD(x,p+q,r+s,alpha,beta,gamma), x)",
        0,
        2,
    ),
    "invariant vertex": (
        "RacahSum(ThreeJ(a,b,c,u,v,w)*WignerD(a,p,u,alpha,beta,gamma)"
        "*WignerD(b,q,v,alpha,beta,gamma)*WignerD(c,r,w,alpha,beta,gamma), u, v, w)",
        0,
        1,
    ),
    "coupled d": ("RacahSum(CG(a,u,b,v,c,r)*SmallD(a,u,p,beta)*SmallD(b,v,q,beta), u, v)", 0, 2),
    "coupled harmonics": (
        "RacahSum(CG(l1,m,l2,M-m,L,M)*Ylm(l1,m,theta,phi)*Ylm(l2,M-m,theta,phi), m)",
        0,
        2,
    ),
    "Unsoeld's theorem": ("Sum(Abs(Ylm(l,m,theta,phi))^2, (m,-l,l))", 0, 0),
    "addition theorem": ("RacahSum(conjugate(Ylm(l,m,theta,phi))*Ylm(l,m,beta,alpha), m)", 0, 0),
    "a harmonic turned to the pole": (
        "RacahSum(WignerD(l,m,k,phi,theta,gamma)*Ylm(l,m,theta,phi), m)",
        0,
        0,
    ),
    "mean projection, turned": ("RacahSum(m*SmallD(j,m,k,beta)^2, m)", 0, 0),
    "its square": ("RacahSum(m^2*Abs(WignerD(j,m,k,alpha,beta,gamma))^2, m)", 0, 0),
    "a weighted harmonic": ("RacahSum(m^2*Abs(Ylm(l,m,theta,phi))^2, m)", 0, 0),
    "two D": (
        "RotationIntegral(conjugate(WignerD(a,p,q,alpha,beta,gamma))"
        "*WignerD(b,r,s,alpha,beta,gamma), alpha, beta, gamma)",
        0,
        0,
    ),
    "three D": (
        "RotationIntegral(WignerD(a,p,u,alpha,beta,gamma)*WignerD(b,q,v,alpha,beta,gamma)"
        "*conjugate(WignerD(c,r,w,alpha,beta,gamma)), alpha, beta, gamma)",
        0,
        2,
    ),
    "two d": ("Integral(SmallD(a,m,k,beta)*SmallD(b,m,k,beta)*sin(beta), (beta,0,pi))", 0, 0),
    "three harmonics": (
        "SphereIntegral(conjugate(Ylm(l1,p,theta,phi))*Ylm(l2,q,theta,phi)"
        "*Ylm(l3,r,theta,phi), theta, phi)",
        0,
        2,
    ),
    "four harmonics": (
        "SphereIntegral(Ylm(l1,p,theta,phi)*Ylm(l2,q,theta,phi)*Ylm(l3,r,theta,phi)"
        "*Ylm(l4,s,theta,phi), theta, phi)",
        1,
        4,
    ),
    "dipole": (
        "SphereIntegral(conjugate(Ylm(L,M,theta,phi))*sin(theta)*exp(I*phi)"
        "*Ylm(l,m,theta,phi), theta, phi)",
        0,
        2,
    ),
    "mean cosine squared": (
        "SphereIntegral(Abs(Ylm(l,m,theta,phi))^2*cos(theta)^2, theta, phi)",
        0,
        2,
    ),
    "three Legendre polynomials": (
        "Integral(legendre(l1,cos(theta))*legendre(l2,cos(theta))*legendre(l3,cos(theta))"
        "*sin(theta), (theta,0,pi))",
        0,
        2,
    ),
    "orthogonal characters": (
        "RotationIntegral(conjugate(RacahSum(WignerD(a,m,m,alpha,beta,gamma), m))"
        "*RacahSum(WignerD(b,k,k,alpha,beta,gamma), k), alpha, beta, gamma)",
        0,
        0,
    ),
    "a sum rule under the integral": (
        "RacahSum(SphereIntegral(conjugate(Ylm(L,M,theta,phi))*Ylm(n,q,theta,phi)"
        "*Ylm(l,m,theta,phi), theta, phi)^2, M, q)",
        0,
        2,
    ),
}

# Each is one step away from an identity, and what derive should say of it.
NEAR_MISSES = {
    "RacahSum(SixJ(a,b,x,c,d,e)*SixJ(a,b,x,c,d,f), x)": "lacks the weight 2*x + 1",
    "RacahSum((-1)^p*ThreeJ(a,b,c,p,q,r)*ThreeJ(a,b,d,p,q,s), p, q)": "phase depends on",
    "Sum(CG(a,m,b,M-m,c,M)^2, (m,0,a))": "whole range",
    "RacahSum(F(x)*(2*x+1)*SixJ(a,b,x,c,d,e)^2, x)": "F(x)",
    "RacahSum(SmallD(a,m,p,beta)*SmallD(b,m,q,beta), m)": "close no invariant graph",
    "Integral(SmallD(a,m,k,beta)*SmallD(b,m,k,beta), (beta,0,pi))": "sin(beta)",
}


def expression(text):
    return rp.parse(text, [FOREIGN], integer=WHOLE)
