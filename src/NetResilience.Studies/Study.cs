using NetResilience.Networks;

namespace NetResilience.Studies;

/// <summary>What one run of a study works on.</summary>
/// <param name="Model">That of <see cref="Study.UsualNetwork"/>, or the user's.</param>
/// <param name="IsUsersNetwork">True if the field <c>network</c> gave the model.</param>
internal sealed record StudySetup(TrafficModel Model, bool IsUsersNetwork, bool IsQuick, long Seed);

/// <summary>The experiments of one paper. <see cref="Literature"/> has its figures, under the study's name.</summary>
/// <param name="Paper">Authors and year.</param>
/// <param name="Question">What the experiments ask, for <c>study list</c>.</param>
internal abstract record Study(string Name, string Paper, string Question)
{
    public static IReadOnlyList<Study> All { get; } =
    [
        new IowaStudy(),
        new RobustnessStudy(),
        new SiouxInterdictionStudy(),
        new GridStudy(),
        new RestorationStudy(),
        new ProtectionStudy(),
    ];

    public virtual bool UsesSeed => true;

    /// <summary>The built-in or public network that the field <c>network</c> replaces.</summary>
    public abstract string UsualNetwork(bool isQuick);

    /// <exception cref="InputException">The study cannot run on this network.</exception>
    public virtual void Check(StudySetup setup) { }

    /// <summary>Runs every analysis through <paramref name="run"/>, and adds the figures to it.</summary>
    public abstract Task RunAsync(StudySetup setup, StudyRun run);
}
