/// <summary>
/// Lists a process's assemblies as it ends. The runtime finds a hook by this name, outside any namespace.
/// </summary>
internal static class StartupHook
{
    public const string ListVariable = "NETRES_TEST_ASSEMBLY_LIST";

    public static void Initialize() =>
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
            File.WriteAllLines(
                Environment.GetEnvironmentVariable(ListVariable)!,
                AppDomain.CurrentDomain.GetAssemblies().Select(assembly => assembly.GetName().Name!)
            );
}
