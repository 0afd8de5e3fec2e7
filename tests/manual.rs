//! Runs the code in the manual, and in that of each release, whose coefficient file is in `schemes`.

#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident = $file:literal;)*) => { $(#[doc = include_str!($file)] struct $name;)* };
    }
    pages! {
        Readme = "../README.md";
        Tutorial = "../docs/tutorial.md";
        ComingFrom = "../docs/coming-from.md";
        Running = "../docs/running.md";
        Events = "../docs/events.md";
        ErrorControl = "../docs/error-control.md";
        Stability = "../docs/stability.md";
        States = "../docs/states.md";
        OwnArrays = "../docs/own-arrays.md";
        Embedded = "../docs/embedded.md";
        LargeProblems = "../docs/large-problems.md";
        Parallel = "../docs/parallel.md";
        Ensembles = "../docs/ensembles.md";
        Simulations = "../docs/simulations.md";
        Solvers = "../docs/solvers.md";
        Stiff = "../docs/stiff.md";
        Incompressible = "../docs/incompressible.md";
        Format = "../docs/file-format.md";
        FirstRelease = "released/first.md";
        SecondRelease = "released/second.md";
        ThirdRelease = "released/third.md";
    }
    #[cfg(feature = "output")]
    pages! {
        Output = "../docs/output.md";
        OutputAndObstacle = "../docs/obstacle.md";
        OutputOfThirdRelease = "released/third-output.md";
    }
}
