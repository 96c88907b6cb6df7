using NetResilience.Cluster;
using NetResilience.Networks;

namespace NetResilience.Cli;

internal static class ExitCodes
{
    public const int Result = 0;
    public const int BadInput = 2;
    public const int ClusterFailure = 3;
    public const int Interrupted = 130;

    public static int Of(Exception fault) =>
        fault switch
        {
            InputException => BadInput,
            JobCancelledException => Interrupted,
            _ => ClusterFailure,
        };
}
