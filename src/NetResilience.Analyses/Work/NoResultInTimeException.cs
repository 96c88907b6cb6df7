namespace NetResilience.Analyses.Work;

/// <summary>
/// The limit of <see cref="AnalysisContext.WithTimeLimit"/> passed before the analysis had any figure that it could
/// stand by. A job then has status <see cref="ResultStatus.Limit"/> and no fields of its own.
/// </summary>
/// <param name="missing">Completes "time ran out before".</param>
public sealed class NoResultInTimeException(string missing) : Exception($"time ran out before {missing}");
