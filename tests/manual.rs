//! Runs the code in the manual, and in that of each release, whose coefficient file is in `schemes`.

#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident = $file:literal;)*) => { $(#[doc = include_str!($file)] struct $name;)* };
    }
    pages! {
        Readme = "../README.md";
        Tutorial = "../docs/tutorial.md";
        Incompressible = "../docs/incompressible.md";
        ComingFrom = "../docs/coming-from.md";
        Running = "../docs/running.md";
        ErrorControl = "../docs/error-control.md";
        Events = "../docs/events.md";
        Simulations = "../docs/simulations.md";
        Waves = "../docs/waves.md";
        Limiters = "../docs/limiters.md";
        Stiff = "../docs/stiff.md";
        Inversion = "../docs/inversion.md";
        Gradients = "../docs/gradients.md";
        Parallel = "../docs/parallel.md";
        Ensembles = "../docs/ensembles.md";
        Embedded = "../docs/embedded.md";
        OwnArrays = "../docs/own-arrays.md";
        Alternatives = "../docs/alternatives.md";
        Kernels = "../docs/kernels.md";
        States = "../docs/states.md";
        FileFormat = "../docs/file-format.md";
        FirstRelease = "released/first.md";
        SecondRelease = "released/second.md";
        ThirdRelease = "released/third.md";
    }
    #[cfg(feature = "output")]
    pages! {
        OutputAndObstacle = "../docs/obstacle.md";
        OutputOfThirdRelease = "released/third-output.md";
    }
}
