namespace NetResilience.Cli;

internal static class ExitCodes
{
    public const int Result = 0;
    public const int BadInput = 2;
    public const int ClusterFailure = 3;
    public const int Interrupted = 130;
}
