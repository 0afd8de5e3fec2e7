//! Eigenvalues as programs write them. The expected steps come from RK4's stability polynomial.

mod support;

use serde_json::Value;
use support::dsplit;

/// The root of `x^3 + 4x^2 + 12x + 24`, where that polynomial leaves the real axis.
const REAL_LIMIT: f64 = 2.785_293_563_405_282;

fn step(text: &str) -> f64 {
    step_of("Rk4", text)
}

fn step_of(scheme: &str, text: &str) -> f64 {
    let outcome = dsplit(&["check", scheme, "--json", "--spectrum", "mine.json"], text);
    assert_eq!(outcome.status, 0, "{text}\n{}", outcome.errors);
    serde_json::from_str::<Value>(&outcome.out).unwrap()["spectrum_step"].as_f64().unwrap()
}

#[test]
fn one_spectrum_in_many_forms() {
    // The pair at 2.5i decides, and no misreading leaves it there.
    for text in [
        " (-5.000e-01+1.500e+00j)\n (1.0e-17-2.5e+00j)\n (-1.000e+00+0.000e+00j)\n",
        "-0.5 1.5\n0 -2.5\n-1 0\n",
        "# re im\n-5.0e-01,1.5e+00\r\n0.0,2.5\r\n",
        "[-0.5+1.5j  0. -2.5j\n -1. +0.j ]",
        "array([-0.5 +1.5j, -0.  -2.5j], dtype=complex64)",
        "[np.complex128(-0.5+1.5j), np.complex128(2.5j), -1.0]",
        ",0\n0,(-0.5+1.5j)\n1,2.5j\n2,(-1+0j)\n",
        "ans =\n\n   1.0e+02 *\n\n  -0.0050 + 0.0150i\n   0.0000 - 0.0250i\n",
        "e =\n  Columns 1 through 2\n  -0.5000 + 1.5000i  -1.0000 + 0.0000i\n  Column 3\n   0.0000 + 2.5000i",
        "# name: e\n# rows: 2\n (-0.5,1.5)\n (0,2.5)\n",
        "Eigenwerte\nRe;Im\n-0,5;1,5\n0;2,5\n;\n",
        "\"−0,5\",\"1,5\"\n0,\"2,5\"",
        "-0,5+1,5i\n2,5i\n-i\n-1",
        "mode,imag,real,abs\n1,1.5,-0.5,1.58\n2,2.5,0,2.5\n",
        "-0.5\t0\t-1\n1.5\t2.5\t0",
        "(-0.5,1.5) (0.0,-2.5) (-1.0,0.0)",
        " ( -5.0D-01, 1.5D+00) ( -1.0D+00, 0.0D+00)\n ( 0.0D+00, 2.5D+00)",
        "[[-0.5, 1.5], [-1.0, 0.0], [0.0, 2.5]]",
        "eigen() decomposition\n$values\n[1] -0.5+1.5i -1.0+0.0i\n[3]  0.0+2.5i\n\n$vectors\n[1,] 7+0i",
        "\"\",\"x\"\n\"1\",-0.5+1.5i\n\"2\",0+2.5i",
        "2-element Vector{ComplexF64}:\n -0.5 + 1.5im\n  0.0 - 2.5im",
        "ComplexF64[-0.5 + 1.5im, 0.0 - 2.5im]",
        "%%MatrixMarket matrix array complex general\n% modes\n2 1\n-0.5 1.5\n0 2.5\n",
        "%%MatrixMarket matrix coordinate complex general\n2 2 2\n1 1 -0.5 1.5\n2 2 0 2.5\n",
        "mode,re,im\nslow,-0.5,1.5\nfast,0,2.5\n",
        ",name,re,im\n0,slow,-0.5,1.5\n1,fast,0,2.5\n",
        "0   -0.5+1.5j\n1    0.0+2.5j\ndtype: complex128",
        "EigResult(eigenvalues=array([-0.5+1.5j,  0. +2.5j]), eigenvectors=array([[9.+0.j, 0.+0.j],\n [0.+0.j, 1.+0.j]]))",
        "-0.5 1.5 slow\n0 2.5 fast\n",
    ] {
        assert!((step(text) - 8_f64.sqrt() / 2.5).abs() < 1e-6, "{text}");
    }
    for text in [
        "-1\n-4000\n0",
        "[-1. -4000.]",
        "-1, -2, -4e3",
        "[1] -1 -4000\n[3] -2 -3",
        "%%MatrixMarket matrix array real general\n2 1\n-1\n-4000",
    ] {
        assert!((step(text) * 4000.0 - REAL_LIMIT).abs() < 1e-6, "{text}");
    }
}

/// The eigenvalue at 10i decides, by each scheme's published limit on the imaginary axis.
#[test]
fn a_line_of_pairs_is_as_many_eigenvalues() {
    for text in ["(-1.0,-4.0) (0.0,-10.0) (-2.0,0.0)", "(-1.0,-4.0)\n(0.0,-10.0)\n(-2.0,0.0)"] {
        for (scheme, limit, within) in
            [("ShuOsher3", 3_f64.sqrt(), 1e-6), ("CarpenterKennedy4", 3.34, 5e-3)]
        {
            assert!((step_of(scheme, text) * 10.0 - limit).abs() < within, "{scheme}");
        }
    }
}

#[test]
fn numpys_binary_file_is_read() {
    let header = "{'descr': '<c16', 'fortran_order': False, 'shape': (2,), }\n";
    let mut bytes =
        [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()].concat();
    bytes.extend([-2.0_f64, 0.0, -0.1, 0.3].map(f64::to_le_bytes).concat());
    let file = tempfile::NamedTempFile::new().unwrap();
    let check = |bytes: &[u8]| {
        std::fs::write(file.path(), bytes).unwrap();
        dsplit(&["check", "Rk4", "--spectrum", file.path().to_str().unwrap()], "")
    };
    assert!(check(&bytes).out.contains("1.3926e0 (3.4816e-1 per evaluation)"));
    let mut big = bytes.clone();
    big[10 + header.find('<').unwrap()] = b'>';
    big[10 + header.len()..].chunks_mut(8).for_each(<[u8]>::reverse);
    assert_eq!(check(&big).out, check(&bytes).out);
    assert!((6..bytes.len()).step_by(7).all(|cut| check(&bytes[..cut]).errors.contains("damaged")));
}

#[test]
fn a_flawed_spectrum_is_refused_with_its_cause() {
    for (text, cause) in [
        ("-1 2\n0.5 1", "eigenvalue 2, 0.5+1i, has a positive real part"),
        ("-1 2\nNaN 1", "line 2"),
        ("real,imag\nabout -6,0\n-1,0", "line 2"),
        ("nan\n-1", "line 1"),
        ("-1 2\n-1 #N/A", "line 2"),
        ("-1 2\n-3\n-1 1", "line 2 has 1 numbers"),
        ("[-1.+0.j ... -2.+0.j]", "leaves out"),
        ("-2,5\n-3,5", "decimal"),
        ("-2 1 0\n1 -2 1\n0 1 -2", "3 columns"),
        ("0\n0", "no eigenvalue"),
        ("", "no eigenvalue"),
    ] {
        let outcome = dsplit(&["check", "Rk4", "--spectrum", "mine.json"], text);
        assert!(
            outcome.status == 1 && outcome.errors.contains(cause),
            "{text}\n{}",
            outcome.errors
        );
    }
}

#[test]
fn plot_draws_each_eigenvalue_in_each_region() {
    let arguments = ["plot", "Rk4", "ShuOsher3", "--spectrum", "mine.json", "-o", "out.svg"];
    let outcome = dsplit(&arguments, "-1 1\n-1 -1\n-2 0");
    let svg = std::fs::read_to_string(outcome.folder.path().join("out.svg")).unwrap();
    assert_eq!(svg.matches("<circle").count(), 6);
}

#[test]
fn the_search_finds_the_step_that_theory_allows_for_a_disc() {
    // On first-order upwind differences, s stages of order 2 are stable up to s - 1, and no further:
    // R. Jeltsch and O. Nevanlinna (1978), BIT 18, 500-502.
    let point = |k| std::f64::consts::TAU * f64::from(k) / 60.0;
    let disc: String =
        (0..60).map(point).map(|x| format!("{} {}\n", x.cos() - 1.0, x.sin())).collect();
    let search = "design --evaluations 4 --order 2 --spectrum mine.json --starts 4 -o new.json";
    let found = dsplit(&search.split(' ').collect::<Vec<_>>(), &disc);
    let file = found.folder.path().join("new.json");
    let report =
        dsplit(&["check", file.to_str().unwrap(), "--json", "--spectrum", "mine.json"], &disc);
    let step =
        serde_json::from_str::<Value>(&report.out).unwrap()["spectrum_step"].as_f64().unwrap();
    assert!((2.95..3.01).contains(&step), "{step}");
}
